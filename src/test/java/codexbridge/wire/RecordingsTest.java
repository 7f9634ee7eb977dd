package codexbridge.wire;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import codexbridge.testing.Answer;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Replays real providers' streams from the folder that CODEX_BRIDGE_RECORDINGS names, whose expected.json has the results. */
class RecordingsTest {
    private static final String FOLDER = System.getenv().getOrDefault("CODEX_BRIDGE_RECORDINGS", "");

    @TestFactory
    Stream<DynamicTest> eachRecordingGivesItsExpectedValues() throws IOException {
        if (FOLDER.isEmpty()) {
            return Stream.of(DynamicTest.dynamicTest(
                    "recordings", () -> assumeTrue(false, "CODEX_BRIDGE_RECORDINGS names no recordings")));
        }
        JsonNode expected = parse(Files.readString(Path.of(FOLDER, "expected.json")));
        assertThat(expected).isNotEmpty();
        return expected.propertyStream()
                .map(recording -> DynamicTest.dynamicTest(
                        recording.getKey(), () -> replay(recording.getKey(), recording.getValue())));
    }

    private static void replay(String file, JsonNode expected) throws IOException {
        String wire = file.substring(0, file.indexOf('/'));
        String profile = Map.of("chat", "custom", "responses", "openai").getOrDefault(wire, wire);
        String stream = Files.readAllLines(Path.of(FOLDER, file)).stream()
                        .map(line -> "data: " + line + "\n\n")
                        .collect(joining())
                + (wire.equals("chat") ? sse("[DONE]") : "");
        try (Bridge bridge = new Bridge()) {
            bridge.provider(profile).then(Move.stream(stream));
            Answer answer = bridge.start(profile).post(request());
            ObjectNode actual = object("{}")
                    .put("status", answer.at("/status"))
                    .put("text_chars", answer.text().length())
                    .put("reasoning_chars", answer.thinking().strip().length())
                    .put("input_tokens", answer.usage().get(0))
                    .put("output_tokens", answer.usage().get(2));
            ArrayNode calls = actual.putArray("calls");
            answer.items("function_call")
                    .forEach(call -> calls.addObject()
                            .put("name", call.get("name").asText())
                            .set("arguments", parse(call.get("arguments").asText())));
            assertThat(actual).isEqualTo(expected);
        }
    }
}
