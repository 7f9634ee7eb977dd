package codexbridge.cli;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.Profiles;
import codexbridge.config.RoutingLoader;
import codexbridge.config.SecretFinder;
import codexbridge.config.Variables;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The options that choose providers. */
final class ProviderOptions {
    @Option(
            names = "--provider",
            paramLabel = "NAME",
            description =
                    "A provider, or NAME/MODEL; repeat it for more. The first is the default. One can be the first word instead.")
    List<String> names = new ArrayList<>();

    @Option(
            names = {"-m", "--model"},
            paramLabel = "ID",
            description = "The model: an id, NAME/id, or a route.")
    String model = "";

    @Option(names = "--base-url", paramLabel = "URL", description = "Another address for the default provider.")
    String baseUrl = "";

    @Option(
            names = "--api-key-env",
            paramLabel = "VAR",
            description = "The variable that holds the default provider's key.")
    String keyVariable = "";

    @Option(
            names = "--no-upstream-stream",
            description = "Fetch whole answers, for providers whose streams are broken.")
    boolean noStream;

    /** The profile keys that {@code --base-url} and {@code --api-key-env} stand for; either may be "". */
    static ObjectNode settings(String baseUrl, String keyVariable) {
        ObjectNode settings = Json.object();
        if (!baseUrl.isEmpty()) {
            settings.put("base_url", Variables.literal(baseUrl));
        }
        if (!keyVariable.isEmpty()) {
            if (!Variables.isName(keyVariable) || looksLikeKey(keyVariable)) {
                throw new UserError(
                        "--api-key-env takes the name of a variable, such as MY_API_KEY, and not the key itself.");
            }
            settings.put("api_key", "$" + keyVariable).put("key_optional", false);
        }
        return settings;
    }

    /** Whether this is more likely a key than the name of its variable. */
    static boolean looksLikeKey(String word) {
        return Variables.isName(word)
                ? word.matches("(?=.*[a-z])(?=.*[0-9A-Z]).{24,}") || word.matches("(?=.*\\d)[A-Za-z0-9]{24,}")
                : word.matches("\\S{16,}") || SecretFinder.looksLikeKey(word);
    }

    static void checkEffort(String effort) {
        if (!effort.isEmpty() && !effort.equals(Effort.DEFAULT) && !Effort.LADDER.contains(effort)) {
            throw new UserError(Spelling.mustBeOneOf("--effort", effort, Effort.LADDER));
        }
    }

    /** A flag with its value; nothing if that is "". */
    static List<String> flag(String name, String value) {
        return value.isEmpty() ? List.of() : List.of(name, value);
    }

    /** These options as the flags of a later command. */
    List<String> flags() {
        List<String> flags = new ArrayList<>();
        names.forEach(name -> flags.addAll(flag("--provider", name)));
        flags.addAll(flag("--model", model));
        flags.addAll(flag("--base-url", baseUrl));
        flags.addAll(flag("--api-key-env", keyVariable));
        flags.addAll(noStream ? List.of("--no-upstream-stream") : List.of());
        return flags;
    }

    /** Whether neither a flag nor config.toml names a provider. */
    boolean namesNothing(Home home) {
        return names.isEmpty() && home.settings().defaults().provider().isEmpty();
    }

    boolean namesRoute(Home home) {
        return !load(home, model).resolve(model).isEmpty();
    }

    /** Makes {@code NAME/MODEL} two flags, and an alias a name. A word that names no provider is left for loading to report. */
    void spellOut(Profiles profiles) {
        for (int i = 0; i < names.size(); i++) {
            String[] parts = names.get(i).split("/", 2);
            String name = profiles.named(parts[0]).orElse(parts[0]);
            names.set(i, name);
            if (parts.length == 2 && !parts[1].isEmpty()) {
                if (!model.isEmpty()) {
                    throw new UserError("two models are named, " + parts[1] + " and " + model + ". Leave one out.");
                }
                // An id that itself begins with the provider's name must not lose that.
                model = i > 0 || parts[1].startsWith(name + "/") ? name + "/" + parts[1] : parts[1];
            }
        }
    }

    /** Throws a {@link UserError} if nothing names a provider, unless routes exist and {@code routesSuffice}. */
    Routing load(Home home, boolean routesSuffice) {
        spellOut(home.profiles());
        Routing providers = load(home, model);
        if (providers.active().isEmpty()
                && providers.resolve(model).isEmpty()
                && (!routesSuffice || providers.routes().isEmpty())) {
            throw noneNamed(home);
        }
        return providers;
    }

    /**
     * Catches a model such as {@code anthropic/claude-sonnet-5-5} whose provider was not named, before a prompt goes to the
     * default one. {@code codexModel} is the one given to Codex itself, or "".
     */
    void checkModel(Context context, String codexModel, boolean mayAsk) {
        spellOut(context.home().profiles());
        String name = codexModel.isEmpty() ? model : codexModel;
        if (!name.contains("/")) {
            return;
        }
        Routing providers = load(context.home(), "");
        String meant = providers.strayPrefixOf(name).toLowerCase(Locale.ROOT);
        if (!context.home().profiles().names().contains(meant)) {
            return;
        }
        String standard = providers.active().get(0);
        String doubt = name + " looks like a model of " + meant + ", but would go to " + standard;
        if (!mayAsk || !name.startsWith(meant)) {
            context.say(doubt + ". To use " + meant + ", add --provider " + meant + ".");
        } else if (context.questions().confirm(doubt + ". Use " + meant + "?", true)) {
            names = new ArrayList<>(providers.active());
            names.add(meant);
        }
    }

    private Routing load(Home home, String chosen) {
        ObjectNode overrides = settings(baseUrl, keyVariable);
        return RoutingLoader.load(home, names, chosen, noStream ? overrides.put("stream", false) : overrides);
    }

    static UserError noneNamed(Home home) {
        List<String> ready = withKeys(home.profiles());
        String example = ready.isEmpty() ? "deepseek" : ready.get(0);
        return new UserError("name a provider with --provider, or make one the default:\n"
                + (ready.isEmpty() ? "  codex-bridge login " + example + "\n" : "") + "  codex-bridge use " + example
                + "\n"
                + (ready.isEmpty()
                        ? "No provider's key is set."
                        : "A key is set for: " + String.join(", ", ready) + ".")
                + " --provider demo needs none.");
    }

    /** The providers that have a key and lack nothing else. */
    static List<String> withKeys(Profiles profiles) {
        return readable(profiles, problem -> {}).stream()
                .filter(profile -> profile.problem() == null
                        && profile.credentials().hasKey()
                        && !profile.search().only())
                .map(Profile::name)
                .toList();
    }

    /** Every profile, but for those whose mistake goes to {@code problems}. */
    static List<Profile> readable(Profiles profiles, Consumer<String> problems) {
        List<Profile> readable = new ArrayList<>();
        for (String name : Lists.union(profiles.names(), Profiles.SEARCH_SERVICES)) {
            try {
                readable.add(profiles.load(name));
            } catch (UserError broken) {
                problems.accept(String.valueOf(broken.getMessage()));
            }
        }
        return readable;
    }
}
