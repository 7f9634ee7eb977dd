package codexbridge.setup;

import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import java.util.List;

/** Turns flags into providers, or into the error that says what to do. */
public record ProviderSetup(Home home) {
    /** With all routes. Throws a {@link UserError} if nothing names a provider, unless routes exist and {@code routesSuffice}. */
    public Routing providers(ProviderFlags flags, boolean routesSuffice) {
        Routing providers = flags.load(home);
        if (providers.active().isEmpty()
                && providers.resolve(providers.chosen()).isEmpty()
                && (!routesSuffice || providers.routes().isEmpty())) {
            throw noneNamed();
        }
        return providers;
    }

    /** As {@link #providers}, with the search service and the describer. */
    public Routing withHelpers(ProviderFlags flags, boolean routesSuffice) {
        return flags.addHelpers(providers(flags, routesSuffice), home);
    }

    /** Whether neither a flag, the folder nor config.toml names a provider. */
    public boolean namesNothing(ProviderFlags flags) {
        return flags.words().isEmpty() && home.defaults().provider().isEmpty();
    }

    public UserError noneNamed() {
        List<String> ready = withKeys();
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
    List<String> withKeys() {
        return home.profiles().readable(problem -> {}).stream()
                .filter(profile -> profile.problem() == null
                        && profile.credentials().hasKey()
                        && !profile.search().only())
                .map(Profile::name)
                .toList();
    }
}
