package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.AnthropicDialect;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnthropicTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("anthropic");
    private final Api api = bridge.start("anthropic");

    private static String block(int index, String start, String... deltas) {
        return sse("{type: 'content_block_start', index: " + index + ", content_block: " + start + "}")
                + Arrays.stream(deltas)
                        .map(delta -> sse("{type: 'content_block_delta', index: " + index + ", delta: " + delta + "}"))
                        .collect(joining())
                + sse("{type: 'content_block_stop', index: " + index + "}");
    }

    private static String stop(String reason) {
        return sse(
                "{type: 'message_delta', delta: {stop_reason: '" + reason
                        + "', stop_details: {explanation: 'not this'}}}",
                "{type: 'message_stop'}");
    }

    @Test
    void signedAndRedactedThinkingIsReplayedExactlyAndUnsignedIsNot() {
        String signature = "sig" + "R".hashCode() + "/1";
        provider.then(Move.stream(block(0, "{type: 'thinking'}", "{thinking: 'R'}", "{signature: '" + signature + "'}")
                + block(1, "{type: 'redacted_thinking', data: 'opaque'}")
                + block(2, "{type: 'text'}", "{text: 'Hm.'}")
                + block(3, "{type: 'thinking'}", "{signature: 'sig0/2'}")
                + block(4, "{type: 'thinking'}", "{thinking: 'unsigned'}")
                + block(5, "{type: 'tool_use', id: 't1', name: 'f', input: {}}")
                + stop("tool_use")));
        bridge.start("anthropic").post(api.post(request()).replayedAfter(request()));
        assertThat(provider.last().at("/messages/1/content"))
                .isEqualTo(json("[{type: 'thinking', thinking: 'R', signature: '" + signature + "'},"
                        + " {type: 'redacted_thinking', data: 'opaque'}, {type: 'text', text: 'Hm.'}, {type: 'thinking', thinking: '', signature: 'sig0/2'},"
                        + " {type: 'tool_use', id: 't1', name: 'f', input: {}}]"));
        assertThat(provider.refusals).isEmpty();
    }

    @Test
    void aChangedPrefixDoesNotWedgeAModelWithBoundSignatures() {
        provider.then(Move.calling("f", "{}"));
        ObjectNode replay = api.post(request()).replayedAfter(request());
        api.post(replay);
        assertThat(AnthropicDialect.keepsEveryBinding(provider.last())).isTrue();
        assertThat(api.post(replay.put("instructions", "Changed.")).at("/status"))
                .isEqualTo("completed");
        assertThat(AnthropicDialect.keepsEveryBinding(provider.last())).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"minimal, 1024", "high, 16384", "max, 32000"})
    void aBudgetLeavesRoomForTheAnswerAndExcludesSampling(String effort, int budget) {
        api.post(requestWith(
                "{model: 'claude-haiku-4-5', max_output_tokens: 50000, temperature: 0.2, top_p: 0.5, reasoning: {effort: '"
                        + effort + "'}}"));
        assertThat(provider.last().at("/thinking/budget_tokens").asInt()).isEqualTo(budget);
        assertThat(provider.last().get("max_tokens").asInt()).isEqualTo(50_000);
        assertThat(provider.refusals).isEmpty();
    }

    @Test
    void budgetThinkingWaitsUntilAForeignToolTurnIsOver() {
        ObjectNode request = request(user("go"), call("a"), result("a", ""))
                .setAll(object("{model: 'claude-haiku-4-5', reasoning: {effort: 'low'}}"));
        Answer answer = api.post(request);
        assertThat(provider.lastView().thinking).isFalse();
        api.post(answer.replayedAfter(request, user("more")));
        assertThat(provider.lastView().thinking).isTrue();
    }

    @Test
    void adaptiveThinkingAndTheSchemaShareOutputConfig() {
        api.post(
                requestWith(
                        "{reasoning: {effort: 'xhigh'}, text: {format: {type: 'json_schema', schema: {type: 'object', properties: {minItems: {type: 'array', minItems: 2}}}}}}"));
        assertThat(provider.last().get("output_config"))
                .isEqualTo(
                        json(
                                "{effort: 'xhigh', format: {type: 'json_schema',"
                                        + " schema: {type: 'object', additionalProperties: false, properties: {minItems: {type: 'array', description: '{\"minItems\":2}'}}}}}"));
        assertThat(provider.last().at("/thinking/display").asText()).isEqualTo("summarized");
    }

    @Test
    void cacheMarksGiveHitsThatAreCountedInTheInput() {
        ObjectNode request = request().put("instructions", "rule ".repeat(1000));
        assertThat(api.post(request).usage()).containsExactly(100, 0, 10, 0, 110);
        assertThat(api.post(request).usage()).containsExactly(100, 64, 10, 0, 110);
        assertThat(provider.last().findValues("cache_control")).hasSize(2);
    }

    @Test
    void picturesStayInTheirResultAndAHistoryEndsOnTheUser() {
        api.post(request(user("go"), call("a"), result("a", "").set("output", picture("QUJD")), assistant("Seen.")));
        assertThat(provider.last().at("/messages/2/content/0/content/0/source"))
                .isEqualTo(json("{type: 'base64', media_type: 'image/png', data: 'QUJD'}"));
        assertThat(provider.lastView().prompt()).isEqualTo("Continue.");
    }

    @Test
    void anOauthTokenIsABearerWithItsBeta() {
        Provider oauth = bridge.provider("anthropic", "auth = 'oauth'");
        assertThat(bridge.start("anthropic").post(request()).text()).isEqualTo("ok");
        assertThat(oauth.seen.get(0).header("x-api-key")).isEmpty();
        assertThat(oauth.seen.get(0).header("anthropic-beta"))
                .isEqualTo("oauth-2025-04-20,thinking-binding-controls-2026-08-01");
    }

    @ParameterizedTest
    @CsvSource({
        "max_tokens, /incomplete_details/reason, max_output_tokens",
        "refusal, /output/0/content/0/refusal, not this",
        "model_context_window_exceeded, /error/code, context_length_exceeded"
    })
    void noCallGoesOutAfterAnUncleanStop(String reason, String pointer, String expected) {
        provider.then(
                Move.stream(block(0, "{type: 'tool_use', id: 't', name: 'f'}", "{partial_json: '{'}") + stop(reason)));
        Answer answer = api.post(request());
        assertThat(answer.at(pointer)).contains(expected);
        assertThat(answer.items("function_call")).isEmpty();
    }

    @Test
    void anErrorEventKeepsItsKind() {
        provider.then(Move.stream(sse("{type: 'error', error: {type: 'overloaded_error', message: 'Overloaded'}}")));
        Answer answer = api.post(requestWith("{stream: false}"));
        assertThat(answer.status()).isEqualTo(529);
        assertThat(answer.at("/error/message")).contains("Overloaded");
    }
}
