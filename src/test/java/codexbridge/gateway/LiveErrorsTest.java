package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Vocabulary;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Puts real providers' errors to the adapter, from {@code errors.jsonl} in the folder that CODEX_BRIDGE_LIVE names. */
class LiveErrorsTest {
    private static final String FOLDER = System.getenv().getOrDefault("CODEX_BRIDGE_LIVE", "");
    private static final Map<String, String> PROFILES = Map.of("chat", "custom", "responses", "openai");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Map<String, Provider> providers = new HashMap<>();
    private final Map<String, Api> adapters = new HashMap<>();
    private int threads;

    @Test
    void nineteenInTwentyHaveTheirRightOutcome() throws IOException {
        assumeTrue(!FOLDER.isEmpty(), "CODEX_BRIDGE_LIVE names no recordings");
        List<JsonNode> rows = Files.readAllLines(Path.of(FOLDER, "errors.jsonl")).stream()
                .map(Vocabulary::parse)
                .toList();
        List<String> wrong = new ArrayList<>();
        for (JsonNode row : rows) {
            String outcome = outcomeOf(row);
            if (Stream.concat(Stream.of(row.get("right")), row.get("also").valueStream())
                    .noneMatch(
                            label -> label.asText().replace("account", "final").equals(outcome))) {
                wrong.add(outcome + ", not " + row.get("right").asText() + ": "
                        + row.get("body").asText());
            }
        }
        System.err.println(
                (rows.size() - wrong.size()) + " of " + rows.size() + " live errors are right. Wrong: " + wrong);
        assertThat(rows).isNotEmpty();
        assertThat(wrong).hasSizeLessThanOrEqualTo(rows.size() / 20);
    }

    /** A passing fault comes once, one with a remedy until the request changes, and any other every time. */
    private String outcomeOf(JsonNode row) {
        String wire = row.get("wire").asText();
        String name = row.path("profile").asText(PROFILES.getOrDefault(wire, wire));
        Provider provider = providers.computeIfAbsent(name, bridge::provider);
        Api codex = adapters.computeIfAbsent(name, bridge::start)
                .with("originator", "codex_exec", "thread-id", "t" + threads++);
        String right = row.get("right").asText();

        ObjectNode first = codexRequest(
                        user("Look"),
                        user("").set("content", picture("QUJD")),
                        user("").set("content", picture("REVG")))
                .setAll(object("{reasoning: {effort: 'high'}}"));
        provider.always(view -> Move.calls(Move.shell("ls")));
        ObjectNode request = codex.post(first)
                .replayedAfter(
                        first, assistant(right.equals("overflow") ? "word ".repeat(200_000) : "So"), user("More"));

        int status = row.get("status").asInt();
        String body = row.get("body").asText();
        provider.seen.clear();
        provider.always(view -> {
            boolean over =
                    right.equals("retry") ? provider.seen.size() > 1 : right.equals("remedy") && isChanged(provider);
            return over
                    ? Move.say("ok")
                    : status == 200 ? Move.stream("data: " + body + "\n\n") : Move.status(status, body);
        });
        Answer answer = codex.post(request);
        if (right.equals("remedy")) {
            // What it has learned of the model must not help the next row.

            adapters.remove(name);
        }
        return switch (answer.at("/error/code")) {
            case "" -> answer.at("/end_turn").equals("false") ? "overflow" : isChanged(provider) ? "remedy" : "retry";
            case "server_error" -> "retry";
            case "rate_limit_exceeded" -> "rate_limit";
            case "invalid_prompt" -> "final";
            default -> answer.at("/error/code");
        };
    }

    private static boolean isChanged(Provider provider) {
        return !provider.last().equals(provider.seen.get(0).body());
    }
}
