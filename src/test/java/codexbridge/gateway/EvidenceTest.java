package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A change is believed only after a trial, holds only as far as it must, and is told to the user if it loses something. */
class EvidenceTest {
    private static final String SCHEMA =
            "{text: {format: {type: 'json_schema', name: 'n', schema: {type: 'object', properties: {%s: {type: 'string'}}}}}}";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;
    private Api api;

    private void start(String name) {
        provider = bridge.provider(name, name.equals("custom") ? "" : "models.'*'.default_effort = 'high'");
        api = bridge.start(name);
    }

    private boolean sent(String text) {
        return provider.last().toString().contains(text);
    }

    /** The second request of a conversation that has a picture, a call and thinking. */
    private ObjectNode withHistory() {
        ObjectNode first = request(user("").set("content", picture("PIC1")));
        provider.then(new Move.Say("Old thought.", "", List.of(new Move.Call("f", "{}"))));
        ObjectNode second = api.asCodex().post(first).replayedAfter(first, user("more"));
        provider.seen.clear();
        return second;
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "openai"})
    void anUnknownRefusalThatPassesChangesNothing(String wire) {
        start(wire);
        ObjectNode request = withHistory();
        provider.then(Move.error(400, "Model reloaded."));

        assertThat(api.asCodex().post(request).notices()).isEmpty();

        assertThat(provider.seen).map(Provider.Seen::body).hasSize(2).containsOnly(provider.last());
        bridge.awaitLog("notes=resent");
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "openai"})
    void oneThatStandsIsTriedWithoutPicturesAndThatLastsAfterThreeInARow(String wire) {
        start(wire);
        provider.always(
                view -> sent("PIC1") ? Move.error(400, "messages.content.type 参数非法，取值范围 ['text']") : Move.say("ok"));
        ObjectNode request = withHistory();
        List<List<String>> notices = new ArrayList<>();
        for (int turn = 0; turn < 5; turn++) {
            Answer answer = api.asCodex().post(request);
            assertThat(answer.text()).isEqualTo("ok");
            assertThat(answer.events().stream()
                            .filter(event -> event.path("type").asText().endsWith("item.done"))
                            .map(event -> event.get("output_index").asInt()))
                    .containsExactlyElementsOf(
                            IntStream.range(0, answer.response().get("output").size())
                                    .boxed()
                                    .toList());
            notices.add(answer.notices());
            request = answer.replayedAfter(request, user("again"));
        }

        String notice = "codex-bridge: " + wire
                + " would not take the picture in this conversation, so the model cannot see it.";
        assertThat(notices)
                .containsExactly(
                        List.of(notice + " The next request tries again."),
                        List.of(),
                        List.of(),
                        List.of(notice),
                        List.of());
        assertThat(provider.seen).hasSize(3 * 3 + 2);
        assertThat(provider.last().toString()).contains("you cannot see it").doesNotContain("codex-bridge: ");
        assertThat(provider.prompt(10)).startsWith(provider.prompt(9).toArray(JsonNode[]::new));
        assertThat(bridge.server.lessons().ofModels()).isEmpty();
    }

    @Test
    void thePicturesComeBackIfItWasTheThinking() {
        start("anthropic");
        ObjectNode request = withHistory();
        provider.always(
                view -> sent("Old thought") ? Move.error(400, "请求无效 id " + provider.seen.size()) : Move.say("ok"));

        assertThat(api.asCodex().post(request).notices())
                .singleElement()
                .asString()
                .contains("earlier thinking");
        assertThat(provider.seen).hasSize(4);
        assertThat(sent("PIC1")).isTrue();
    }

    @Test
    void ifNeitherHelpsTheFirstErrorIsFinalAndNothingIsKept() {
        start("anthropic");
        ObjectNode request = withHistory();
        provider.always(view -> Move.error(400, sent("Old thought") ? "No." : "Something else."));

        Answer answer = api.asCodex().post(request);
        assertThat(answer.at("/error/message")).isEqualTo("anthropic: No.");
        assertThat(answer.notices()).isEmpty();
        assertThat(provider.seen).hasSizeBetween(4, 5);

        provider.then(Move.say("ok"));
        api.asCodex().post(request);
        assertThat(provider.last()).isEqualTo(provider.seen.get(0).body());
    }

    @Test
    void aBadSignatureInsideAGatewaysRateLimitIsStillOne() {
        start("anthropic");
        ObjectNode request = withHistory();
        provider.always(view -> sent("Old thought")
                ? Move.error(429, "Too many requests: upstream said Invalid `signature` in `thinking` block")
                : Move.say("ok"));

        assertThat(api.asCodex().post(request).text()).isEqualTo("ok");
        assertThat(provider.seen).hasSize(3);
    }

    @Test
    void anErrorThatNamesEverythingCostsFewResends() {
        start("custom");
        ObjectNode request =
                withHistory().setAll(object("{reasoning: {effort: 'high'}, tool_choice: 'required', temperature: 1}"));
        provider.always(
                view -> Move.error(
                        400,
                        "'temperature', tool_choice, effort, image, schema, include_usage and streaming are not supported; roles must alternate"));

        assertThat(api.asCodex().post(request).at("/error/code")).isEqualTo("invalid_prompt");
        assertThat(provider.seen).hasSize(6);
        assertThat(bridge.server.lessons().ofModels()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            custom ¦ {text: {format: {type: 'json_schema', name: 'odd one', schema: {type: 'object'}}}} ¦ odd one ¦ Invalid 'response_format.json_schema.name': string does not match pattern
            custom ¦ {frequency_penalty: 5} ¦ frequency_penalty ¦ frequency_penalty must be in [-2, 2]
            custom ¦ {frequency_penalty: 5} ¦ frequency_penalty ¦ frequency_penalty 5 is not allowed
            custom ¦ {reasoning: {effort: 'high'}} ¦ high ¦ Invalid value: 'high'. Supported values are: 'low'. (reasoning_effort)
            custom ¦ {tool_choice: 'required'} ¦ required ¦ tool_choice 'required' is not supported
            openai ¦ {service_tier: 'flx'} ¦ flx ¦ Unsupported service_tier: flx
            openai ¦ {tool_choice: {type: 'function', name: 'absent'}} ¦ absent ¦ Tool choice 'absent' not found in 'tools' parameter.
            openai ¦ {reasoning: {efort: 'low'}} ¦ efort ¦ Unknown parameter: 'reasoning.efort'.
            openai ¦ {stream_options: {typo: true}} ¦ typo ¦ Unknown parameter: 'stream_options.typo'.
            custom ¦ {input: [{role: 'user', content: [{type: 'input_image', image_url: 'data:image/png;base64,PIC1'}]}]} ¦ PIC1 ¦ The image could not be decoded
            """)
    void aProgramHearsTheRefusalOfAValueThatItWrote(String wire, String fields, String marker, String message) {
        start(wire);
        provider.always(view -> sent(marker) ? Move.error(400, message) : Move.say("ok"));

        Answer answer = api.post(requestWith(fields));

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/error/message")).contains(message);
        assertThat(bridge.server.lessons().ofModels()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            {text: {format: {type: 'json_object'}}} ¦ Streaming is not supported in JSON mode ¦ true
            {top_logprobs: 2} ¦ Streaming is not supported with logprobs ¦ true
            {top_logprobs: 2} ¦ Streaming is not supported ¦ false
            """)
    void whatIsRefusedOnlyBesideAnExtraIsSentAgainWithoutIt(String extra, String message, boolean streamsAfterwards) {
        start("custom");
        provider.then(Move.error(400, message));

        assertThat(api.post(requestWith(extra)).text()).isEqualTo("ok");
        assertThat(provider.last().path("stream").asBoolean()).isFalse();

        api.post(request());
        assertThat(provider.last().path("stream").asBoolean()).isEqualTo(streamsAfterwards);
    }

    @ParameterizedTest
    @CsvSource({
        "custom, Invalid schema for response_format 'n': 'uniqueItems' is not permitted",
        "anthropic, output_config.format.schema: Schema type is missing"
    })
    void oneRefusedSchemaSaysNothingOfTheNext(String wire, String message) {
        start(wire);
        provider.then(Move.error(400, message)).always(view -> Move.say("{}"));
        assertThat(api.asCodex().post(requestWith(SCHEMA.formatted("odd"))).notices())
                .singleElement()
                .asString()
                .contains("nothing enforces it");
        api.asCodex().post(requestWith(SCHEMA.formatted("odd")));
        api.asCodex().post(requestWith(SCHEMA.formatted("plain")));

        assertThat(provider.seen)
                .map(seen -> seen.body().findValue("schema") != null)
                .containsExactly(true, false, false, true);
    }

    @Test
    void aLoweredEffortIsToldAndHoldsForItsConversationAlone() {
        start("custom");
        provider.always(view ->
                sent("\"high\"") ? Move.error(400, "reasoning_effort should be low or medium") : Move.say("ok"));
        ObjectNode request = requestWith("{reasoning: {effort: 'high'}}");

        assertThat(api.asCodex().post(request).notices())
                .containsExactly("codex-bridge: custom refused effort high, so the effort is now medium.");
        api.asCodex().post(request);
        api.with("originator", "codex_exec", "thread-id", "another").post(request);

        assertThat(provider.seen)
                .map(seen -> seen.body().get("reasoning_effort").asText())
                .containsExactly("high", "medium", "medium", "high", "medium");
    }

    @Test
    void aLimitThatTheBalanceSetsIsSentAndNotRemembered() {
        start("custom");
        provider.then(
                Move.error(
                        402,
                        "This request requires more credits, or fewer max_tokens. You requested up to 65536 tokens, but can only afford 30104."));

        assertThat(api.asCodex().post(request()).text()).isEqualTo("ok");
        api.asCodex().post(request());

        assertThat(provider.seen)
                .map(seen -> seen.body().path("max_tokens").asInt())
                .containsExactly(0, 30_104, 0);
    }
}
