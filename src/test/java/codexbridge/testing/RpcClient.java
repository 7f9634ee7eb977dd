package codexbridge.testing;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.base.Processes;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** A host, such as an editor, that speaks JSON-RPC by lines with a process. Every line that comes back must be JSON. */
public final class RpcClient {
    public final List<JsonNode> received = new CopyOnWriteArrayList<>();
    public final Process process;

    private final List<String> notJson = new CopyOnWriteArrayList<>();
    private final AtomicInteger ids = new AtomicInteger();

    /** The process gets only these variables. */
    public RpcClient(Machine machine, Map<String, String> environment, String... command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(machine.home.resolve("project").toFile())
                .redirectError(ProcessBuilder.Redirect.appendTo(
                        machine.home.resolve("host.err").toFile()));
        builder.environment().clear();
        builder.environment().putAll(environment);
        process = builder.start();
        machine.onClose(() -> Processes.kill(process.toHandle()));
        new Thread(() -> process.inputReader(UTF_8).lines().forEach(line -> {
                    received.add(parse(line));
                    notJson.addAll(parse(line).isObject() ? List.of() : List.of(line));
                }))
                .start();
    }

    public void write(byte[] bytes) throws IOException {
        process.getOutputStream().write(bytes);
        process.getOutputStream().flush();
    }

    /** The answer, with its result or error. */
    public JsonNode call(String method, String params) throws IOException {
        int id = ids.incrementAndGet();
        write((object("{jsonrpc: '2.0'}").put("id", id).put("method", method).set("params", json(params)) + "\n")
                .getBytes(UTF_8));
        return await(
                method, message -> !message.has("method") && message.path("id").asInt() == id);
    }

    /** Takes the first message that fits from those received. */
    public JsonNode await(String what, Predicate<JsonNode> fits) {
        until(what, () -> received.stream().anyMatch(fits) || !process.isAlive());
        JsonNode found = received.stream()
                .filter(fits)
                .findFirst()
                .orElseThrow(() -> new AssertionError("it ended before " + what + ": " + received));
        received.remove(found);
        return found;
    }

    /** Closes its input, and returns its exit status. */
    public int hangUp() throws IOException {
        process.getOutputStream().close();
        int status = process.onExit().orTimeout(1, TimeUnit.MINUTES).join().exitValue();
        assertThat(notJson).isEmpty();
        return status;
    }
}
