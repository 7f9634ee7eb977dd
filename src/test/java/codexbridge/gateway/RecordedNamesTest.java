package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the log and the totals keep of names and counts that others chose. */
class RecordedNamesTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    @Test
    void aPlaceholderKeyHidesNoName() {
        bridge.provider("ollama").thenTwice(Move.error(400, "No."));
        Answer answer =
                bridge.start("ollama").with("authorization", "Bearer ollama").post(request());
        assertThat(answer.at("/error/message")).isEqualTo("ollama: No.");
        bridge.awaitLog("model=ollama/m ");
    }

    @ParameterizedTest
    @ValueSource(strings = {Provider.KEY, "custom/" + Provider.KEY, "sk-proj-0123456789abcdefXYZ"})
    void aKeyGivenAsTheModelIsMasked(String model) {
        bridge.provider("custom");
        bridge.start("custom").post(request().put("model", model));
        bridge.awaitLog("model=custom/____ ");
    }

    @Test
    void absurdCountsStillAddUp() {
        bridge.provider("custom")
                .always(view -> Move.stream(sse(
                        "{choices: [{delta: {content: 'Hi'}, finish_reason: 'stop'}], usage: {prompt_tokens: 9000000000000000000, completion_tokens: -5}}",
                        "[DONE]")));
        Api api = bridge.start("custom");
        api.post(request());
        api.post(request());
        until("both are counted", () -> bridge.server.totals().requests() == 2);
        assertThat(bridge.server.totals().tokens()).isPositive();
    }
}
