package codexbridge.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.xnio.Options;

/** The scripted provider on a loopback port. Two model names make it misbehave on purpose. */
public final class DemoServer implements AutoCloseable {
    public static final String FAILING_MODEL = "demo-fails";
    public static final String FAILURE_MESSAGE = "the demo provider failed on purpose";
    public static final String STALLING_MODEL = "demo-stalls";

    private static final int MOST_OUTPUT_TOKENS = 1_000_000;

    /** There is no tokenizer here either. */
    private static final int CHARACTERS_A_TOKEN = 4;

    private final Undertow undertow;
    private final AtomicInteger requests = new AtomicInteger();
    private final Deque<char[]> recentPrompts = new ArrayDeque<>();

    public DemoServer() {
        undertow = Undertow.builder()
                .addHttpListener(0, "127.0.0.1")
                .setIoThreads(1)
                .setWorkerThreads(1)
                .setWorkerOption(Options.THREAD_DAEMON, true)
                .setServerOption(UndertowOptions.MAX_ENTITY_SIZE, (long) Json.MAX_BYTES)
                .setHandler(exchange -> exchange.getRequestReceiver().receiveFullBytes(this::answer))
                .build();
        undertow.start();
    }

    public String baseUrl() {
        return "http://127.0.0.1:"
                + ((InetSocketAddress) undertow.getListenerInfo().get(0).getAddress()).getPort() + "/v1";
    }

    /** How many requests have come. */
    public int requests() {
        return requests.get();
    }

    @Override
    public void close() {
        undertow.stop();
    }

    private void answer(HttpServerExchange exchange, byte[] body) {
        requests.incrementAndGet();
        JsonNode request = Json.parse(body);
        if (exchange.getRequestPath().endsWith("/models")) {
            send(
                    exchange,
                    "application/json",
                    Json.text(Json.object("data", Json.array().add(Json.object().put("id", "demo")))));
        } else if (Json.string(request, "model").equals(FAILING_MODEL)) {
            refuse(exchange, 500, FAILURE_MESSAGE);
        } else if (Json.string(request, "model").equals(STALLING_MODEL)) {
            // Dispatching keeps the exchange open, and nothing ever ends it.
            exchange.dispatch(Runnable::run, () -> {});
        } else if (request.path("messages").isEmpty()) {
            refuse(exchange, 400, "messages must not be empty");
        } else if (request.path("max_tokens").asLong() > MOST_OUTPUT_TOKENS) {
            refuse(exchange, 400, "max_tokens must be at most " + MOST_OUTPUT_TOKENS);
        } else {
            reply(exchange, request, new Script(request).nextMessage());
        }
    }

    private void reply(HttpServerExchange exchange, JsonNode request, ObjectNode message) {
        ObjectNode last = Json.object("usage", usage(request, message));
        ObjectNode choice = last.putArray("choices")
                .addObject()
                .put("finish_reason", message.has("tool_calls") ? "tool_calls" : "stop");
        if (!request.path("stream").asBoolean()) {
            choice.set("message", message);
            send(exchange, "application/json", Json.text(last));
            return;
        }
        StringBuilder events = new StringBuilder();
        for (String field : List.of("reasoning_content", "content")) {
            for (String word : Json.string(message, field).split("(?<= )", -1)) {
                ObjectNode chunk = Json.object();
                chunk.putArray("choices").addObject().putObject("delta").put(field, word);
                events.append("data: ").append(Json.text(chunk)).append("\n\n");
            }
        }
        choice.set("delta", message.retain("tool_calls"));
        send(exchange, "text/event-stream", events + "data: " + Json.text(last) + "\n\ndata: [DONE]\n\n");
    }

    /** Counts as cached what a recent prompt began with too, as a real prefix cache would. */
    private ObjectNode usage(JsonNode request, JsonNode message) {
        char[] prompt = (Json.text(request.path("tools")) + Json.text(request.path("messages"))).toCharArray();
        int shared = recentPrompts.stream()
                .mapToInt(earlier -> Arrays.mismatch(earlier, prompt))
                .map(at -> at < 0 ? prompt.length : at)
                .max()
                .orElse(0);
        recentPrompts.addFirst(prompt);
        if (recentPrompts.size() > 32) {
            recentPrompts.removeLast();
        }
        return Json.object()
                .put("prompt_tokens", prompt.length / CHARACTERS_A_TOKEN)
                .put("completion_tokens", Json.text(message).length() / CHARACTERS_A_TOKEN)
                .put("prompt_cache_hit_tokens", shared / CHARACTERS_A_TOKEN / 64 * 64);
    }

    private static void refuse(HttpServerExchange exchange, int status, String message) {
        send(
                exchange.setStatusCode(status),
                "application/json",
                Json.text(Json.object("error", Json.object().put("message", message))));
    }

    private static void send(HttpServerExchange exchange, String type, String body) {
        exchange.getResponseHeaders().put(Headers.CONTENT_TYPE, type);
        exchange.getResponseSender().send(body, UTF_8);
    }
}
