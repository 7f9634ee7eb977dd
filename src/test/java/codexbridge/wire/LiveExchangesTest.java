package codexbridge.wire;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.user;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Replays what live providers really sent, from {@code exchanges.jsonl.gz} in the folder that CODEX_BRIDGE_LIVE names. */
class LiveExchangesTest {
    static final String FOLDER = System.getenv().getOrDefault("CODEX_BRIDGE_LIVE", "");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Map<String, Provider> providers = new HashMap<>();
    private final Map<String, Api> adapters = new HashMap<>();

    @Test
    void eachExchangeGivesWhatItExpects() throws IOException {
        assumeTrue(!FOLDER.isEmpty(), "CODEX_BRIDGE_LIVE names no recordings");
        List<String> wrong = new ArrayList<>();
        int count = 0;
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(Path.of(FOLDER, "exchanges.jsonl.gz"))), UTF_8))) {
            for (String line = lines.readLine(); line != null; line = lines.readLine(), count++) {
                JsonNode exchange = parse(line);
                ObjectNode expected = comparable((ObjectNode) exchange.get("expect"));
                ObjectNode actual = replay(exchange)
                        .retain(expected.propertyStream().map(Map.Entry::getKey).toList());
                if (!actual.equals(expected)) {
                    expected.propertyStream()
                            .filter(field -> !field.getValue().equals(actual.get(field.getKey())))
                            .forEach(field -> wrong.add("%s: %s is %.200s, not %.200s"
                                    .formatted(
                                            exchange.get("source").asText(),
                                            field.getKey(),
                                            actual.get(field.getKey()),
                                            field.getValue())));
                }
            }
        }
        assertThat(count).isPositive();
        assertThat(wrong).isEmpty();
    }

    /** Calls count only in a completed reply, and a failed one has no counts. */
    private static ObjectNode comparable(ObjectNode expect) {
        ObjectNode expected = expect.deepCopy().removeNulls();
        String status = expect.path("status").asText();
        if (status.equals("failed")) {
            return expected.retain("status");
        }
        if (!status.equals("completed")) {
            expected.remove(List.of("calls", "opaque"));
        }
        if (expected.has("thinking")) {
            expected.put("thinking", expected.get("thinking").asText().strip());
        }
        expected.path("calls")
                .forEach(call ->
                        ((ArrayNode) call).set(1, argumentsOf(call.get(1).asText())));
        return expected;
    }

    private ObjectNode replay(JsonNode exchange) {
        String name = exchange.get("profile").asText();
        // The expected text may keep its think tags, so they are left in.
        Provider provider = providers.computeIfAbsent(
                name, key -> bridge.provider(key, "thinking = 'enabled'\nchat.think_tags = false"));
        Api api = adapters.computeIfAbsent(name, bridge::start);
        provider.seen.clear();
        provider.always(view -> Move.status(
                exchange.get("status").asInt(),
                exchange.get("body").asText(),
                "Content-Type",
                exchange.get("type").asText()));
        Answer answer = api.post(request());
        ObjectNode actual = object("{}")
                .put("failure", failureOf(answer))
                .put("status", answer.status() == 200 ? answer.at("/status") : "failed");
        actual.put(
                "text",
                answer.items("message").stream()
                        .flatMap(item -> item.path("content").valueStream())
                        .map(part -> part.path("text").asText())
                        .collect(joining()));
        actual.put("thinking", answer.thinking().strip());
        actual.putArray("usage").add(answer.usage().get(0)).add(answer.usage().get(2));
        ArrayNode calls = actual.putArray("calls");
        answer.items("function_call")
                .forEach(call -> calls.addArray()
                        .add(call.get("name"))
                        .add(argumentsOf(call.get("arguments").asText())));
        ArrayNode opaque = actual.putArray("opaque");
        if (!exchange.at("/expect/opaque").isEmpty()) {
            api.post(answer.replayedAfter(request(), user("more")));
            exchange.at("/expect/opaque")
                    .valueStream()
                    .filter(signature -> provider.seen.get(1).body().toString().contains(signature.toString()))
                    .forEach(opaque::add);
        }
        return actual;
    }

    private static String failureOf(Answer answer) {
        return switch (answer.at("/error/code")) {
            case "context_length_exceeded" -> "overflow";
            case "rate_limit_exceeded" -> "rate_limit";
            default -> answer.status() >= 500 ? "retry" : answer.status() >= 400 ? "final" : "none";
        };
    }

    private static JsonNode argumentsOf(String text) {
        JsonNode parsed = parse(text.isBlank() ? "{}" : text);
        return parsed.isMissingNode() ? TextNode.valueOf(text) : parsed;
    }
}
