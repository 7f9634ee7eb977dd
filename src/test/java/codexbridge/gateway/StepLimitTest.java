package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One step of Codex's makes at most 25 requests, its own retries included. */
class StepLimitTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    /** As Codex does: up to five times, until the error is final. */
    private static Answer step(Api codex, ObjectNode request) {
        Answer answer = codex.post(request);
        for (int retry = 0; retry < 4 && answer.at("/error/code").equals("server_error"); retry++) {
            answer = codex.post(request);
        }
        return answer;
    }

    @Test
    void anAnswerThatIsContinuedForEverEnds() {
        Provider gemini = bridge.provider("gemini")
                .always(
                        view -> Move.stream(
                                sse(
                                        "{candidates: [{content: {parts: [{text: 'on '}]}, finishReason: 'CONTINUATION', continuationToken: 't'}]}")));

        assertThat(step(bridge.start("gemini").asCodex(), request()).at("/status"))
                .isEqualTo("incomplete");
        assertThat(gemini.seen).hasSizeLessThanOrEqualTo(25);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 9})
    void aRouteThatAlwaysFailsTriesNothingTwiceInVain(int models) {
        Provider provider = bridge.provider("custom").always(view -> Move.error(502, "image worker unavailable"));
        bridge.folder.write(
                "config.toml",
                "routes.any = "
                        + IntStream.range(0, models)
                                .mapToObj(i -> "'custom/m" + i + "'")
                                .toList());
        Api codex = bridge.start().asCodex();
        ObjectNode request = request(user("").set("content", picture("QUJD"))).put("model", "any");

        assertThat(step(codex, request).at("/error/message")).contains("image worker unavailable");

        assertThat(provider.seen).hasSizeBetween(21, 25);
        assertThat(provider.seen)
                .filteredOn(seen -> !seen.body().toString().contains("QUJD"))
                .map(seen -> seen.body().get("model"))
                .doesNotHaveDuplicates();
        provider.always(view -> Move.say("ok"));
        request.withArrayProperty("input").add(user("again"));
        assertThat(codex.post(request).text()).isEqualTo("ok");
    }
}
