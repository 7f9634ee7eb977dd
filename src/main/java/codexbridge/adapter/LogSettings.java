package codexbridge.adapter;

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

/**
 * What an adapter is to log.
 *
 * @param bodies the folder for requests and replies, if they are to be kept
 * @param otherwise takes the lines when there is no file
 */
public record LogSettings(
        @Nullable Path file,
        @Nullable Path bodies,
        boolean verbose,
        @Nullable Consumer<String> otherwise) {
    RequestLog open(BiConsumer<String, Totals> usage) {
        if (bodies != null) {
            try {
                Files.createDirectories(bodies);
            } catch (IOException e) {
                throw UserError.cannot("create", bodies, e);
            }
        }
        if (file == null) {
            return new RequestLog(otherwise, bodies, verbose, usage);
        }
        try {
            return new RequestLog(
                    new PrintStream(PrivateFile.append(file), true, UTF_8)::println, bodies, verbose, usage);
        } catch (IOException e) {
            throw UserError.cannot("write", file, e);
        }
    }
}
