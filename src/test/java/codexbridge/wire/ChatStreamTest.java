package codexbridge.wire;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ChatStreamTest {
    private static final String FINISH = "{delta: {}, finish_reason: 'tool_calls'}";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("custom");
    private final Api api = bridge.start("custom");

    private Answer parsed(String stream) {
        provider.then(Move.stream(stream));
        return api.post(request());
    }

    private static String fragment(String call) {
        return "{delta: {tool_calls: [" + call + "]}}";
    }

    private static List<String> callsOf(Answer answer) {
        return answer.items("function_call").stream()
                .map(call -> call.get("name").asText() + call.get("arguments").asText())
                .toList();
    }

    @Test
    void eventsComeOneItemAtATimeAndNumbered() {
        provider.then(new Move.Say("Hm.", "Looking.", List.of(new Move.Call("f", "{}"))));
        Answer answer = api.post(request());
        assertThat(String.join(" ", answer.types()))
                .isEqualTo(
                        "created "
                                + "output_item.added content_part.added reasoning_text.delta reasoning_text.delta reasoning_text.done content_part.done output_item.done "
                                + "output_item.added content_part.added output_text.delta output_text.delta output_text.done content_part.done output_item.done "
                                + "output_item.added function_call_arguments.delta function_call_arguments.done output_item.done completed");
        assertThat(answer.events().get(1).get("type").asText()).isEqualTo("response.in_progress");
        assertThat(each(answer.events(), "/sequence_number"))
                .isEqualTo(IntStream.range(0, answer.events().size())
                        .mapToObj(String::valueOf)
                        .toList());
        assertThat(answer.body()).endsWith("data: [DONE]\n\n");
    }

    @Test
    void thinkingIsASummaryForCodexAndForThoseWhoAsk() {
        assertThat(api.asCodex().post(request()).types())
                .contains("reasoning_summary_text.delta")
                .doesNotContain("reasoning_text.delta");
        assertThat(api.post(requestWith("{reasoning: {summary: 'auto'}}")).at("/output/0/summary/0/text"))
                .isEqualTo("Time to answer.");
    }

    @Test
    void blankAndRepeatedNamesAndIdsChangeNothing() {
        Answer answer = parsed(choices(
                fragment("{index: 0, id: 'a', function: {name: 'f', arguments: '{'}}"),
                fragment("{index: 0, id: '', function: {name: '', arguments: '\"n\":'}}"),
                fragment("{index: 0, id: 'a', function: {name: 'f', arguments: '{}}'}}"),
                FINISH));
        assertThat(callsOf(answer)).containsExactly("f{\"n\":{}}");
        assertThat(answer.at("/output/0/call_id")).isEqualTo("a");
    }

    @Test
    void fragmentsWithoutAnIndexMatchByIdOrContinueTheLatestCall() {
        assertThat(callsOf(parsed(choices(
                        fragment("{id: 'a', function: {name: 'f'}}"),
                        fragment("{id: 'b', function: {name: 'g'}}"),
                        fragment("{function: {arguments: '{\"b\":1}'}}"),
                        fragment("{id: 'a', function: {arguments: '{\"a\":1}'}}"),
                        FINISH))))
                .containsExactly("f{\"a\":1}", "g{\"b\":1}");
    }

    @Test
    void wholeCallsThatAllClaimIndexZeroStayApart() {
        String call = fragment("{index: 0, function: {name: 'f', arguments: {n: 1}}}");
        Answer answer = parsed(choices(call, call, fragment(""), FINISH));
        assertThat(callsOf(answer)).containsExactly("f{\"n\":1}", "f{\"n\":1}");
        assertThat(each(answer.items("function_call"), "/call_id"))
                .doesNotHaveDuplicates()
                .doesNotContain("");
    }

    @Test
    void aCallThatEndsInStopIsDelivered() {
        assertThat(callsOf(parsed(choices(
                        fragment("{index: 0, id: 'a', function: {name: 'f'}}"), "{delta: {}, finish_reason: 'stop'}"))))
                .containsExactly("f{}");
    }

    @Test
    void cutOffArgumentsGoOutOnlyAfterACleanFinish() {
        String half = fragment("{index: 0, id: 'a', function: {name: 'f', arguments: '{\"s\":\"x'}}");
        Answer cut =
                parsed(choices(half, "{delta: {}, finish_reason: 'length'}", "{delta: {}, finish_reason: 'stop'}"));
        assertThat(cut.types()).containsExactly("created", "incomplete");
        assertThat(cut.at("/incomplete_details/reason")).isEqualTo("max_output_tokens");
        assertThat(callsOf(parsed(choices(half, FINISH)))).containsExactly("f{\"s\":\"x");
    }

    @Test
    void leakedCallMarkupIsShownNotRunAndLogged() {
        Answer answer = parsed(
                choices("{delta: {content: '<｜｜DSML｜｜invoke name=f></｜｜DSML｜｜invoke>'}, finish_reason: 'stop'}"));
        assertThat(answer.text()).contains("DSML");
        assertThat(callsOf(answer)).isEmpty();
        bridge.awaitLog("call-markup-in-text");
    }

    @Test
    void usageThatComesLateAndPartialIsCompleted() {
        Answer answer = parsed(
                sse(
                        "{choices: [{delta: {content: 'ok'}, finish_reason: 'stop'}]}",
                        "{choices: [], usage: {prompt_tokens: 9, completion_tokens: 1, prompt_cache_hit_tokens: 4, completion_tokens_details: {}}}"));
        assertThat(provider.last().at("/stream_options/include_usage").asBoolean())
                .isTrue();
        assertThat(answer.types()).containsOnlyOnce("completed");
        assertThat(answer.usage()).containsExactly(9, 4, 1, 0, 10);
    }

    @Test
    void anErrorInsideA200FailsOnceWithAStringCode() {
        Answer answer =
                parsed(sse("{choices: [{delta: {content: 'so'}}]}", "{error: {message: 'overloaded', code: 503}}"));
        assertThat(answer.types()).endsWith("output_text.delta", "error", "failed");
        assertThat(answer.response().get("error"))
                .isEqualTo(json("{code: 'server_error', message: 'custom: overloaded'}"));
    }

    @Test
    void aCallsSignatureReturnsOnTheSameCall() {
        Answer first = parsed(choices(
                fragment(
                        "{index: 0, id: 'a', function: {name: 'f', arguments: '{}'}, extra_content: {google: {thought_signature: 'c2ln'}}}"),
                fragment("{index: 1, id: 'b', function: {name: 'f', arguments: '{}'}}"),
                FINISH));
        api.post(first.replayedAfter(request()));
        assertThat(each(provider.last().at("/messages/1/tool_calls"), "/extra_content/google/thought_signature"))
                .containsExactly("c2ln", "");
    }

    @Test
    void reasoningDetailsAreJoinedAndResentInOrderToTheSameModelOnly() {
        Answer first = parsed(
                choices(
                        "{delta: {reasoning: 'A', reasoning_details: [{type: 'reasoning.text', index: 0, text: 'A', signature: ''}]}}",
                        "{delta: {reasoning: 'B', reasoning_details: [{type: 'reasoning.text', index: 0, text: 'B'}]}}",
                        "{delta: {content: 'hi', reasoning_details: [{type: 'reasoning.text', index: 0, signature: 'S'}, {type: 'reasoning.encrypted', data: 'D'}]}, finish_reason: 'stop'}"));
        assertThat(first.thinking()).isEqualTo("AB");
        api.post(first.replayedAfter(request(), user("more")));
        assertThat(provider.last().at("/messages/1/reasoning_details"))
                .isEqualTo(
                        json(
                                "[{type: 'reasoning.text', index: 0, text: 'AB', signature: 'S'}, {type: 'reasoning.encrypted', data: 'D'}]"));
        api.post(first.replayedAfter(request(), user("more")).put("model", "other"));
        assertThat(provider.last().at("/messages/1").has("reasoning_details")).isFalse();
    }

    @Test
    void reasoningGoesBackInTheFieldThatItCameIn() {
        api.post(parsed(choices("{delta: {reasoning: 'R', content: 'hi'}}")).replayedAfter(request(), user("more")));
        assertThat(provider.last().at("/messages/1"))
                .isEqualTo(json("{role: 'assistant', content: 'hi', reasoning: 'R'}"));
    }

    @Test
    void contentArraysAreReadAndResentAsChunks() {
        Answer first = parsed(choices(
                "{delta: {content: [{type: 'thinking', thinking: [{type: 'text', text: 'R'}]}]}}",
                "{delta: {content: [{type: 'text', text: 'hi'}]}}"));
        api.post(first.replayedAfter(request(), user("more")));
        assertThat(provider.last().at("/messages/1/content"))
                .isEqualTo(json(
                        "[{type: 'thinking', thinking: [{type: 'text', text: 'R'}]}, {type: 'text', text: 'hi'}]"));
    }

    @Test
    void thinkTagsAreSplitOffWhereverTheDeltasAreCut() {
        String content = "<think>a < b</think> Use <think> tags.";
        for (int cut = 0; cut <= content.length(); cut++) {
            Answer answer = parsed(choices(
                    "{delta: {content: '" + content.substring(0, cut) + "'}}",
                    "{delta: {content: '" + content.substring(cut) + "'}}"));
            assertThat(List.of(answer.thinking(), answer.text())).containsExactly("a < b", "Use <think> tags.");
        }
        assertThat(parsed(choices("{delta: {content: '<th'}}")).text()).isEqualTo("<th");
    }

    @Test
    void logprobsAreAskedForAndPassedOn() {
        provider.then(
                Move.stream(
                        choices(
                                "{delta: {content: 'a'}, logprobs: {content: [{token: 'a', logprob: -0.5, bytes: [97], top_logprobs: []}]}}")));
        assertThat(api.post(requestWith("{top_logprobs: 2}")).at("/output/0/content/0/logprobs/0/logprob"))
                .isEqualTo("-0.5");
        assertThat(provider.last().get("top_logprobs").asInt()).isEqualTo(2);
    }
}
