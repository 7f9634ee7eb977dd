package codexbridge.cli;

import codexbridge.adapter.LogSettings;
import codexbridge.base.UserPaths;
import java.nio.file.Path;
import java.util.Map;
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

    LogSettings settings(Map<String, String> environment, boolean verbose, @Nullable Consumer<String> otherwise) {
        return new LogSettings(
                file == null ? null : UserPaths.expand(file.toString(), environment),
                bodies == null ? null : UserPaths.expand(bodies.toString(), environment),
                verbose,
                otherwise);
    }
}
