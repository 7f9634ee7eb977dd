package codexbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.UserError;
import codexbridge.files.PrivateFile;
import codexbridge.gateway.log.RequestLog;
import codexbridge.usage.Totals;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiConsumer;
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

    /** {@code otherwise} gets the lines when there is no log file. */
    RequestLog open(@Nullable Consumer<String> otherwise, boolean verbose, BiConsumer<String, Totals> usageRecorder) {
        Path folder = bodies;
        if (folder != null) {
            try {
                Files.createDirectories(folder);
            } catch (IOException e) {
                throw UserError.cannot("create", folder, e);
            }
        }
        Path log = file;
        if (log == null) {
            return new RequestLog(otherwise, folder, verbose, usageRecorder);
        }
        try {

            return new RequestLog(
                    new PrintStream(PrivateFile.append(log), true, UTF_8)::println, folder, verbose, usageRecorder);
        } catch (IOException e) {
            throw UserError.cannot("write", log, e);
        }
    }
}
