package codexbridge.config;

import static java.util.Objects.requireNonNullElseGet;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What a command line says of a launch's fallback and budget. With nothing said, the user's settings decide.
 *
 * @param fallback each {@code NAME[/MODEL]}, or only {@link #OFF}
 * @param budget in US dollars, {@link #OFF} or ""
 */
public record SpendingFlags(List<String> fallback, String budget) {
    public static final SpendingFlags NONE = new SpendingFlags(List.of(), "");
    public static final String OFF = "off";

    /** Throws a {@link UserError} for a budget that is no amount. */
    public SpendingFlags {
        if (!budget.matches("|" + OFF + "|\\$?(?=.*[1-9])(\\d{1,9}(\\.\\d{0,9})?|\\.\\d{1,9})")) {
            throw new UserError(
                    "--budget takes an amount of US dollars above 0, as in --budget 5 or --budget 0.50; or off.");
        }
    }

    /** Infinite for none. */
    public double dollars(Home home) {
        return budget.isEmpty()
                ? home.settings().budget()
                : budget.equals(OFF) ? Double.POSITIVE_INFINITY : Double.parseDouble(budget.replace("$", ""));
    }

    /** The fallback's words with each provider under its own name. Throws a {@link UserError} for one that is none. */
    public static List<String> named(List<String> words, Profiles library) {
        return words.equals(List.of(OFF))
                ? List.of()
                : words.stream()
                        .map(word -> Readiness.requireModels(library.load(library.require(Routing.prefixOf(word))))
                                        .name()
                                + word.replaceFirst("^[^/]*(/$)?", ""))
                        .toList();
    }

    /** With the fallback. One that only the settings name is left out where it is not {@code allowed}. A provider that is in use keeps its flags. */
    public Routing addFallback(Routing providers, Home home, Predicate<String> allowed) {
        Routing result = providers;
        List<String> words = fallback.isEmpty() ? home.fallbackOf(providers) : fallback;
        for (String target : named(words, home.profiles())) {
            String name = Routing.prefixOf(target);
            if (fallback.isEmpty() && !allowed.test(name)) {
                home.warn("there is no fallback to " + name + ", since this folder is tied to other providers.");
                continue;
            }
            Profile profile = requireNonNullElseGet(
                    result.profiles().get(name), () -> home.profiles().load(name));
            String usual = home.defaultsOf(name).model();
            result = result.fallingBackTo(
                    usual.isEmpty() || providers.active().contains(name) ? profile : profile.withDefaultModel(usual),
                    target);
        }
        return result;
    }

    /** As the flags of a later command. */
    public List<String> asArguments() {
        return Lists.concat(
                fallback.stream().flatMap(word -> Stream.of("--fallback", word)).toList(),
                ProviderFlags.flag("--budget", budget));
    }
}
