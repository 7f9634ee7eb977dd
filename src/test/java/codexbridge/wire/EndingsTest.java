package codexbridge.wire;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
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
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An answer is finished only on its provider's word, and one that has begun is paid for once. */
class EndingsTest {
    private static final String TEXT = "{choices: [{delta: {content: 'Half'}}]}";
    private static final String USAGE = "{choices: [], usage: {prompt_tokens: 50, completion_tokens: 7}}";
    private static final String ITEM =
            "{type: 'message', role: 'assistant', content: [{type: 'output_text', text: 'Half'}]}";
    private static final List<String> ERROR_FRAMES = List.of(
            "data: {\"error\":{\"message\":\"worker died\"}}\n\n",
            "error: {\"code\":500,\"message\":\"worker died\"}\n\n",
            "event: error\ndata: worker died\n\n",
            "data: {\"type\":\"error\",\"message\":\"worker died\"}\n\n",
            "{\n  \"error\": {\n    \"message\": \"worker died\"\n  }\n}\n\n");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;
    private Api api;

    private void start(String wire, String settings) {
        provider = bridge.provider(wire, settings);
        api = bridge.start(wire);
    }

    private Answer asCodex(String wire, Move move) {
        start(wire, "");
        provider.always(view -> move);
        return api.asCodex().post(request());
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "openai", "plain"})
    void aStreamThatIsCutOrHasAnErrorAnywhereIsNeverFinishedUnlessAllOfItCame(String wire) {
        start(wire, "");
        Random random = new Random(32);
        for (Api client : List.of(api, api.asCodex())) {
            client.post(request());
            String whole = provider.render(new Move.Say("Hm.", "All of it.", List.of(new Move.Call("f", "{\"n\":1}"))));
            int ending = Math.max(
                    whole.lastIndexOf("response.completed"),
                    Math.max(whole.lastIndexOf("_reason"), whole.lastIndexOf("finishReason")));
            for (int round = 0; round < 150; round++) {
                int cut = random.nextInt(whole.length());
                int frame = whole.lastIndexOf("\n\n", cut) < 0 ? 0 : whole.lastIndexOf("\n\n", cut) + 2;
                String error = ERROR_FRAMES.get(round % ERROR_FRAMES.size());
                String broken = round % 2 == 0
                        ? whole.substring(0, cut)
                        : whole.substring(0, frame) + error + (round % 4 == 1 ? sse("[DONE]") : whole.substring(frame));
                provider.always(view -> Move.stream(broken));

                Answer answer = client.post(request(IntStream.rangeClosed(0, round)
                        .mapToObj(i -> user("go"))
                        .toArray(JsonNode[]::new)));

                if (answer.at("/status").equals("completed")) {
                    assertThat(round % 2 == 0 ? cut : frame).as(broken).isGreaterThan(ending);
                    assertThat(answer.text()).as(broken).isEqualTo("All of it.");
                    assertThat(each(answer.items("function_call"), "/arguments"))
                            .containsExactly("{\"n\":1}");
                } else {
                    assertThat(answer.at("/error/message"))
                            .as(broken)
                            .contains(round % 2 == 0 || frame == 0 ? "" : "worker died")
                            .isNotEmpty();
                }
            }
            provider.always(view -> Move.say("ok"));
        }
    }

    @Test
    void doneIsNoFinishReasonButCountsAfterTheTextAre() {
        assertThat(asCodex("custom", Move.stream(sse(TEXT, "[DONE]"))).at("/error/message"))
                .contains("truncated");
        assertThat(asCodex("custom", Move.stream(sse(TEXT, USAGE))).at("/status"))
                .isEqualTo("completed");
        String running = "{choices: [{delta: {content: '%s'}}], usage: {prompt_tokens: 50, completion_tokens: 1}}";
        assertThat(asCodex("custom", Move.stream(sse(running.formatted("Half"), running.formatted(""), "[DONE]")))
                        .at("/status"))
                .isEqualTo("failed");
    }

    @Test
    void anUnknownReasonFailsOnceWithTheSettingThatMapsIt() {
        Move repetition = Move.stream(choices("{delta: {content: 'Half'}, finish_reason: 'repetition'}"));
        Answer answer = asCodex("custom", repetition);
        assertThat(answer.at("/error/code")).isEqualTo("invalid_prompt");

        start("custom", "[chat]\n" + answer.at("/error/message").replaceFirst(".* add (.*) under.*", "$1"));
        provider.then(repetition);
        assertThat(api.asCodex().post(request()).at("/status")).isEqualTo("completed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"openai", "plain"})
    void aRelayMustSayThatItHasCompleted(String wire) {
        for (String stream : List.of(
                sse("{type: 'response.output_item.done', item: " + ITEM + "}", "[DONE]"),
                sse("{type: 'response.completed', response: {status: 'cancelled', output: [" + ITEM + "]}}"),
                json("{status: 'in_progress', output: [" + ITEM + "]}").toString())) {
            assertThat(asCodex(wire, Move.stream(stream)).at("/error/message"))
                    .as(stream)
                    .isNotEmpty();
            assertThat(api.post(request()).at("/error/message")).as(stream).isNotEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "plain"})
    void countsThatReachTheLimitMeanThatItWasCut(String wire) {
        start(wire, "");
        provider.always(view -> new Move.Say("", "Half", List.of(new Move.Call("f", "{}"))));
        int counted = api.post(request()).usage().get(2);

        Answer cut = api.asCodex().post(request().put("max_output_tokens", counted));

        assertThat(cut.at("/incomplete_details/reason")).isEqualTo("max_output_tokens");
        assertThat(cut.items("function_call")).isEmpty();
        assertThat(api.post(request().put("max_output_tokens", counted)).at("/status"))
                .isEqualTo("incomplete");
        assertThat(api.post(request().put("max_output_tokens", counted + 1)).at("/status"))
                .isEqualTo("completed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini"})
    void aFinishedAnswerNeedsNoEndOfItsConnection(String wire) {
        start(wire, "");
        api.post(request());
        String whole =
                provider.render(Move.say("Whole")).replaceFirst("(data: \\[DONE]|event: message_stop)(?s).*", "");
        provider.then(Move.holding(whole, new CompletableFuture<>()));

        Answer answer = api.asCodex().post(request());

        assertThat(answer.at("/status") + answer.text() + answer.usage().get(0)).isEqualTo("completedWhole100");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            custom    ¦ {choices: [{message: {content: 'Half'}}], usage: {prompt_tokens: 50, completion_tokens: 7}, error: {code: 400, message: 'No.'}}
            anthropic ¦ {type: 'message', content: [{type: 'text', text: 'Half'}], usage: {input_tokens: 50, output_tokens: 7}, error: {code: 400, message: 'No.'}}
            gemini    ¦ {candidates: [{content: {parts: [{text: 'Half'}]}}], usageMetadata: {promptTokenCount: 50, candidatesTokenCount: 7}, error: {code: 400, message: 'No.'}}
            plain     ¦ {status: 'failed', output: [{type: 'message', content: 'Half'}], usage: {input_tokens: 50, output_tokens: 7}, error: {code: 400, message: 'No.'}}
            """)
    void anErrorWithinAnAnswerIsPaidForOnceAndCounted(String wire, String body) {
        start(wire, "");
        provider.always(view -> Move.status(200, json(body).toString()));

        assertThat(api.asCodex()
                        .post(request(user("").set("content", picture("QUJD"))))
                        .at("/error/message"))
                .contains("No.");

        assertThat(provider.seen).hasSize(1);
        bridge.awaitLog("input=50 cached=0 output=7");
    }

    @Test
    void countsOfZeroAreNone() {
        String zeros =
                "{choices: [{finish_reason: 'stop'}], usage: {prompt_tokens: 0, completion_tokens: 0, total_tokens: 0}}";
        assertThat(asCodex("custom", Move.stream(sse(TEXT, zeros, "[DONE]")))
                        .response()
                        .hasNonNull("usage"))
                .isFalse();
    }

    @Test
    void aFinishedAnswerThatNeverClosesItsThinkTagIsWhole() {
        start("custom", "chat.think_tags = true");
        provider.then(Move.stream(choices("{delta: {content: '<think> is the tag that Qwen uses.'}}")));

        assertThat(api.asCodex().post(request()).text()).isEqualTo("<think> is the tag that Qwen uses.");
    }
}
