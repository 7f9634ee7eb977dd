package codexbridge.cli;

import codexbridge.cli.args.ShortForms;
import codexbridge.config.SearchLoader;
import picocli.CommandLine.Option;

/** The options that turn web search on, and have pictures described. */
final class HelperOptions {
    @Option(
            names = ShortForms.SEARCH,
            paramLabel = "SERVICE",
            arity = "0..1",
            fallbackValue = SearchLoader.OWN,
            description =
                    "Let the model search the web: on the provider's own service, or on tavily, exa, brave, another provider or a SearXNG address; or off.")
    String search = "";

    @Option(
            names = "--vision",
            paramLabel = "NAME[/MODEL]",
            description = "Have this model describe pictures for one that cannot see; or off.")
    String vision = "";
}
