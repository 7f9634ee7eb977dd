package codexbridge.cli;

import codexbridge.base.UserError;
import codexbridge.cli.args.ShortForms;
import codexbridge.config.Home;
import codexbridge.config.SearchLoader;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that turns web search on. */
final class SearchOption {

    @Option(
            names = ShortForms.SEARCH,
            paramLabel = "SERVICE",
            arity = "0..1",
            fallbackValue = SearchLoader.OWN,
            description =
                    "Let the model search the web: on the provider's own service, or on tavily, exa, brave, another provider or a SearXNG address; or off.")
    String service = "";

    /**
     * Takes Codex's own {@code --search} for ours, unless all providers are relayed and have no service: it then asks for OpenAI's
     * hosted tool. If no service can be used, the launch goes on without.
     */
    void takeCodexFlag(Routing providers, Home home) {
        boolean isHosted = !SearchLoader.hasOwn(providers)
                && providers.activeProfiles().stream()
                        .allMatch(profile -> profile.protocol().isRelayed());
        if (service.isEmpty() && !isHosted) {
            service = SearchLoader.OWN;
            try {
                usable(providers, home);
            } catch (UserError none) {
                service = "";
                home.doubt("--search has no effect: " + none.getMessage());
            }
        }
    }

    Routing applyTo(Routing providers, Home home) {
        return SearchLoader.load(home, providers, service);
    }

    /** As {@link #applyTo}, for a command that cannot go on with a service that lacks its key. */
    Routing usable(Routing providers, Home home) {
        Routing searching = applyTo(providers, home);
        Profile searcher = searching.searcher();
        if (searcher != null
                && searcher.problem() != null
                && !providers.active().contains(searcher.name())) {
            throw new UserError("web search: " + searcher.problem() + "\n" + SearchLoader.choices(home.profiles()));
        }
        return searching;
    }

    /** As it is given to a later command; empty if it was not given. */
    List<String> flags() {
        return service.isEmpty()
                ? List.of()
                : List.of(service.equals(SearchLoader.OWN) ? ShortForms.SEARCH : ShortForms.SEARCH + "=" + service);
    }
}
