package codexbridge.config;

import static java.util.Objects.requireNonNullElseGet;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.provider.Secrets;
import org.jspecify.annotations.Nullable;

/** Finds the profile that is to search the web. */
public final class SearchLoader {
    /** The service of the providers in use. */
    public static final String OWN = "own";

    public static final String OFF = "off";

    private SearchLoader() {}

    /** {@code flag} is a service, a SearXNG address, {@link #OWN}, {@link #OFF}, or "" if there is no flag. */
    public static Routing load(Home home, Routing providers, String flag) {
        String configured = home.settings().search();
        String wanted = flag.isEmpty() || (flag.equals(OWN) && !configured.equals(OFF)) ? configured : flag;
        if (wanted.equals(OFF)) {
            return providers;
        }
        Profiles library = home.profiles();
        Profile service = find(wanted, providers, library);
        if (service == null || !service.search().isThere()) {
            String whose = !wanted.equals(OWN)
                    ? "\"" + providers.secrets().mask(SecretFinder.looksLikeKey(wanted) ? Secrets.MASK : wanted)
                            + "\" is no search service." + Spelling.suggest(wanted, BuiltInProfiles.SEARCH_SERVICES)
                    : (providers.active().isEmpty()
                                    ? "a route"
                                    : providers.active().get(0)) + " has no web search of its own.";
            throw new UserError(whose + " " + choices(library));
        }
        return providers.searchingWith(service);
    }

    public static String choices(Profiles library) {
        return "Choose one with --search=SERVICE:\n  "
                + String.join(", ", BuiltInProfiles.SEARCH_SERVICES.subList(0, 3))
                + ", or the address of a SearXNG server\n  "
                + String.join(
                        ", ",
                        BuiltInProfiles.names().stream()
                                .filter(name -> !name.contains("-") && canSearch(library, name))
                                .toList())
                + "\nEach needs its own key, which `codex-bridge login SERVICE` stores. --search=off does without.";
    }

    public static boolean canSearch(Profiles library, String name) {
        return library.has(name, SearchLoader::searches);
    }

    private static @Nullable Profile find(String wanted, Routing providers, Profiles library) {
        if (wanted.matches("(?i)https?://.*")) {
            return library.load(
                    "searxng",
                    Json.object().put("base_url", Variables.literal(wanted.replaceFirst("(?<!/)/search/*$", ""))));
        }
        Profile named = wanted.equals(OWN)
                ? providers.activeProfiles().stream()
                        .filter(SearchLoader::searches)
                        .findFirst()
                        .orElse(null)
                : byName(wanted, providers, library);
        return named == null || named.search().service().isEmpty()
                ? named
                : byName(named.search().service(), providers, library);
    }

    /** A provider that is in use keeps the address and the key that flags gave it. */
    private static @Nullable Profile byName(String word, Routing providers, Profiles library) {
        if (library.named(word).isEmpty()
                && BuiltInProfiles.SEARCH_SERVICES.stream().noneMatch(word::equalsIgnoreCase)) {
            return null;
        }
        String name = library.require(word);
        return requireNonNullElseGet(providers.profiles().get(name), () -> library.load(name));
    }

    private static boolean searches(Profile profile) {
        return profile.search().isThere() || !profile.search().service().isEmpty();
    }
}
