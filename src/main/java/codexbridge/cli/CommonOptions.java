package codexbridge.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The options of every command. */
@Command(sortOptions = false, abbreviateSynopsis = true)
final class CommonOptions {
    static final String EXAMPLES = "%nExamples:%n";

    @Option(names = "--verbose", order = 98, description = "Show stack traces with errors.")
    boolean verbose;

    @Option(
            names = {"-h", "--help"},
            order = 99,
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            order = 100,
            versionHelp = true,
            description = "Print the version.")
    boolean version;
}
