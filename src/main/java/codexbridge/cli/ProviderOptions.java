package codexbridge.cli;

import codexbridge.config.ProviderFlags;
import codexbridge.config.SpendingFlags;
import codexbridge.provider.Routing;
import codexbridge.setup.Context;
import java.util.ArrayList;
import java.util.List;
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

    /** With each provider under its own name. A word that names none is left for loading to report. */
    ProviderFlags flags(Context context, HelperOptions helpers) {
        List<String> words = names.stream()
                .map(word -> context.home()
                        .profiles()
                        .named(Routing.prefixOf(word))
                        .map(name ->
                                name + word.substring(Routing.prefixOf(word).length()))
                        .orElse(word))
                .toList();
        return new ProviderFlags(
                words, model, baseUrl, keyVariable, noStream, helpers.search, helpers.vision, SpendingFlags.NONE);
    }
}
