package codexbridge.cli;

import codexbridge.config.SpendingFlags;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say who goes on when a provider cannot, and what a launch may cost. */
final class SpendingOptions {
    @Option(
            names = "--fallback",
            paramLabel = "NAME[/MODEL]",
            description = "Go on with this while the model is spent or failing; repeat it for more. Or off.")
    List<String> fallback = new ArrayList<>();

    @Option(names = "--budget", paramLabel = "DOLLARS", description = "Stop when a launch has cost this much; or off.")
    String budget = "";

    SpendingFlags flags() {
        return new SpendingFlags(fallback, budget);
    }
}
