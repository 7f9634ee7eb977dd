package codexbridge.cli;

import codexbridge.adapter.LogSettings;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what is logged. */
final class LogOptions {
    @Option(
            names = "--log",
            paramLabel = "FILE",
            description = "Append a line of metadata for each request to this file.")
    @Nullable
    Path file;

    @Option(
            names = "--log-bodies",
            paramLabel = "DIR",
            description = "Keep requests and replies, prompts included, in this folder.")
    @Nullable
    Path bodies;

    LogSettings settings(boolean verbose, @Nullable Consumer<String> otherwise) {
        return new LogSettings(file, bodies, verbose, otherwise);
    }
}
