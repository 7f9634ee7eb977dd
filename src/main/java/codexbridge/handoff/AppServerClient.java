package codexbridge.handoff;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.Processes;
import codexbridge.base.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.Writer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Plain Codex's app server, for as long as a few requests take. */
final class AppServerClient implements AutoCloseable {
    private static final long PATIENCE_SECONDS = 120;

    private final Process process;
    private final BufferedReader answers;
    private int lastId;

    AppServerClient(ProcessBuilder builder) throws IOException {
        this.process = builder.redirectInput(ProcessBuilder.Redirect.PIPE)
                .redirectOutput(ProcessBuilder.Redirect.PIPE)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        this.answers = process.inputReader(UTF_8);
        // One that hangs then ends, which the reader notices.
        CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS)
                .execute(() -> Processes.kill(process.toHandle()));
    }

    /** The result. Throws a {@link UserError} with Codex's words if there is none. */
    JsonNode call(String method, ObjectNode parameters) throws IOException {
        send(Json.object("params", parameters).put("method", method).put("id", ++lastId));
        for (String line = answers.readLine(); line != null; line = answers.readLine()) {
            JsonNode message = Json.parse(line);
            if (message.path("id").asInt() == lastId && !message.has("method")) {
                if (message.has("error")) {
                    throw new UserError(
                            "Codex refused " + method + ": " + Json.string(message.path("error"), "message"));
                }
                return message.path("result");
            }
        }
        throw new EOFException("it ended before it answered " + method);
    }

    void send(ObjectNode message) throws IOException {
        process.getOutputStream().write((Json.text(message) + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
    }

    /** It has saved everything by the time that it ends. */
    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        answers.transferTo(Writer.nullWriter());
    }
}
