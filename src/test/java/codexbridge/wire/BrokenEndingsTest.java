package codexbridge.wire;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Streams that repeat themselves, interleave, or end as if all were well. */
class BrokenEndingsTest {
    private static final String FINISH = "{delta: {}, finish_reason: 'tool_calls'}";
    private static final String STOP = "{delta: {}, finish_reason: 'stop'}";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;
    private Api codex;

    private Answer lifted(String name, String body) {
        provider = bridge.provider(name).then(Move.stream(body));
        codex = bridge.start(name).asCodex();
        return codex.post(request());
    }

    private static String fragment(String head, String name, String arguments) {
        return "{delta: {tool_calls: [{" + head + ", function: {name: '" + name + "', arguments: '" + arguments
                + "'}}]}}";
    }

    /** A stream that ends in [DONE] with no finish reason. */
    private static String unfinished(String... deltas) {
        return choices(deltas).replace(sse("{choices: [{finish_reason: 'stop'}]}"), "");
    }

    private static String claude(String stopReason, String blocks) {
        return json("{type: 'message', stop_reason: '" + stopReason + "', content: [" + blocks + "]}")
                .toString();
    }

    static Stream<Arguments> oneCallSentTwice() {
        String whole = fragment("index: 0, id: 'a'", "f", "{\"n\":1}");
        String start = fragment("index: 0, id: 'a'", "f", "{\"n\"");
        String rest = fragment("index: 0", "", ":1}");
        String use = "{type: 'tool_use', id: 'a', name: 'f', input: {n: 1}}";
        String part = "{functionCall: {id: 'a', name: 'f', args: {n: 1}}}";
        String done =
                "{type: 'response.output_item.done', item: {type: 'function_call', call_id: 'a', name: 'f', arguments: '{\"n\":1}'}}";
        return Stream.of(
                Arguments.of("custom", choices(start, rest, whole, FINISH)),
                Arguments.of("custom", choices(start, rest, start, rest, FINISH)),
                Arguments.of("custom", choices(start, whole, FINISH)),
                Arguments.of("custom", choices(whole, fragment("index: 1, id: 'a'", "f", "{\"n\": 1}"), FINISH)),
                Arguments.of("custom", choices(whole, fragment("index: 0", "", "{\"n\":1}"), FINISH)),
                Arguments.of("custom", choices(whole, fragment("index: 0", "f", "{\"n\":1}"), FINISH)),
                Arguments.of(
                        "custom",
                        choices(
                                fragment("index: 0, id: 'a'", "f", "{}"),
                                fragment("index: 0", "", "{\"n\":1}"),
                                FINISH)),
                Arguments.of("custom", choices(fragment("index: 0, id: 'a'", "f", "{}"), whole, FINISH)),
                Arguments.of(
                        "custom",
                        choices(whole, whole.replace("{delta:", "{finish_reason: 'stop', delta: {}, message:"))),
                Arguments.of("anthropic", claude("tool_use", use + "," + use)),
                Arguments.of(
                        "gemini",
                        sse("{candidates: [{content: {parts: [" + part + "," + part + "]}, finishReason: 'STOP'}]}")),
                Arguments.of(
                        "openai", sse(done, done, "{type: 'response.completed', response: {status: 'completed'}}")));
    }

    @ParameterizedTest
    @MethodSource("oneCallSentTwice")
    void aCallThatIsSentTwiceRunsOnce(String name, String body) {
        Answer answer = lifted(name, body);
        assertThat(each(
                        answer.events().stream()
                                .filter(event -> event.get("type").asText().endsWith("item.done"))
                                .toList(),
                        "/item/arguments"))
                .containsExactly("{\"n\":1}");
    }

    @Test
    void callsThatDifferInIdOrInArgumentsAreTwo() {
        Answer answer = lifted(
                "custom",
                choices(
                        fragment("index: 0, id: 'a'", "f", "{\"n\":1}"),
                        fragment("index: 1, id: 'b'", "f", "{\"n\":1}"),
                        fragment("index: 2, id: 'a'", "f", "{\"n\":2}"),
                        FINISH));
        assertThat(each(answer.items("function_call"), "/call_id")).hasSize(3).doesNotHaveDuplicates();
    }

    @Test
    void aNestedObjectThatBeginsLikeItsParentIsNoResending() {
        Answer answer = lifted(
                "custom",
                choices(
                        fragment("index: 0, id: 'a'", "f", "{\"n\":"),
                        fragment("index: 0", "", "{\"n\":1}"),
                        fragment("index: 0", "", "}"),
                        FINISH));
        assertThat(answer.at("/output/0/arguments")).isEqualTo("{\"n\":{\"n\":1}}");
    }

    static Stream<Arguments> faults() {
        String text = "{delta: {content: 'So'}}";
        return Stream.of(
                Arguments.of("custom", unfinished(text, fragment("index: 0, id: 'a'", "f", "{\"n\":")), "truncated"),
                Arguments.of("custom", unfinished(fragment("index: 0, id: 'a'", "f", "")), "truncated"),
                Arguments.of("custom", unfinished("{delta: {reasoning_content: 'Hm'}}"), "truncated"),
                Arguments.of("custom", unfinished("{delta: {content: '<think>Hm'}}"), "truncated"),
                Arguments.of("custom", unfinished("{delta: {role: 'assistant'}}"), "truncated"),
                Arguments.of("deepseek", choices(text, "{delta: {}, finish_reason: 'aborted'}"), "aborted"),
                Arguments.of("custom", choices(text, "{delta: {}, finish_reason: 'CANCELLED'}"), "CANCELLED"),
                Arguments.of("custom", choices(text, "{delta: {}, finish_reason: 'engine_overloaded'}"), "overloaded"),
                Arguments.of(
                        "groq",
                        sse(
                                "{choices: [{delta: {content: 'So'}, finish_reason: 'stop'}], x_groq: {error: 'over_capacity'}}",
                                "[DONE]"),
                        "over_capacity"),
                Arguments.of("anthropic", claude("error", "{type: 'text', text: 'So'}"), "error"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aBrokenEndingIsAFaultThatCodexRetries(String name, String body, String words) {
        Answer answer = lifted(name, body);
        assertThat(answer.at("/error/code")).isEqualTo("server_error");
        assertThat(answer.at("/error/message")).contains(words);
        assertThat(answer.items("function_call")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"eos", "end_turn", "stop_sequence", "function_call", "STOP"})
    void anUnfamiliarReasonThatSpeaksOfNoFaultIsAnEnding(String reason) {
        assertThat(lifted("custom", choices("{delta: {content: 'Hi'}, finish_reason: '" + reason + "'}"))
                        .at("/status"))
                .isEqualTo("completed");
    }

    @Test
    void aWholeMessageBesideAnEmptyDeltaIsReadAndOneThatRepeatsTheDeltasIsNot() {
        String last = "{delta: {content: ''}, message: {content: 'Hello'}, finish_reason: 'stop'}";
        assertThat(lifted("custom", json("{choices: [" + last + "]}").toString())
                        .text())
                .isEqualTo("Hello");
        assertThat(lifted("custom", choices("{delta: {content: 'Hello'}}", last))
                        .text())
                .isEqualTo("Hello");
    }

    @Test
    void aThoughtAmidTheTextDoesNotSplitTheMessage() {
        Answer answer = lifted(
                "deepseek",
                choices(
                        "{delta: {content: 'Do not'}}",
                        "{delta: {reasoning_content: '.'}}",
                        "{delta: {content: ' deploy this.'}}",
                        STOP));
        assertThat(each(answer.items("message"), "/content/0/text")).containsExactly("Do not deploy this.");
        assertThat(answer.thinking()).isEqualTo(".");
    }

    @Test
    void whiteSpaceBeforeTheThinkingKeepsNothingWaiting() {
        Answer answer = lifted(
                "deepseek",
                choices(
                        "{delta: {content: '\\n'}}",
                        "{delta: {reasoning_content: 'Hm'}}",
                        "{delta: {content: 'Hi'}}",
                        STOP));
        assertThat(each(answer.response().get("output"), "/type")).containsExactly("reasoning", "message");
    }

    @Test
    void aThoughtThatTheTemplateOpenedIsNoPartOfTheAnswer() {
        Answer answer = lifted(
                "custom",
                choices(
                        "{delta: {content: 'They want one word.\\n</th'}}",
                        "{delta: {content: 'ink>\\n\\nfinished'}}",
                        STOP));
        assertThat(List.of(answer.thinking(), answer.text())).containsExactly("They want one word.\n", "finished");
        codex.post(answer.replayedAfter(request(), user("more")));
        assertThat(provider.last().at("/messages/1/content").asText())
                .isEqualTo("<think>They want one word.\n</think>finished");
    }

    @ParameterizedTest
    @CsvSource({
        "DeepSeek-R1-Distill-Qwen-32B, finished",
        "Qwen3-30B-A3B-Thinking-2507, finished",
        "Qwen3-Coder, Hm.</think>finished"
    })
    void withinALineItSplitsOnlyForAModelThatIsKnownToOpenTheTag(String model, String text) {
        bridge.provider("custom").then(Move.stream(choices("{delta: {content: 'Hm.</think>finished'}}", STOP)));
        assertThat(bridge.start("custom")
                        .asCodex()
                        .post(request().put("model", model))
                        .text())
                .isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "custom | It ends in `</think>`.",
                "custom | The tag </think> ends it.",
                "custom | The regex is now /.*?</think>/s, and the tests pass.",
                "custom | It is\\n</think> that ends it.",
                "custom | Write <think>a</think> first.",
                "custom | ```\\n</think>\\n``` is it.",
                "deepseek | One.</think>Two."
            })
    void aClosingTagThatIsOnlySpokenOfStays(String name, String text) {
        assertThat(lifted(name, choices("{delta: {content: '" + text + "'}}", STOP))
                        .text())
                .isEqualTo(text.replace("\\n", "\n"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"R1 a R2 b", "R1 One a R2 b R3 c", "One R1 Two", "R1 a R2 One b", "R1 R2 One a b"})
    void claudesBlocksGoBackInTheirOrder(String order) {
        String blocks = Stream.of(order.split(" "))
                .map(word -> word.startsWith("R")
                        ? "{type: 'thinking', thinking: '" + word + "', signature: 'sig" + word.hashCode() + "/'}"
                        : word.length() == 1
                                ? "{type: 'tool_use', id: '" + word + "', name: 'f', input: {}}"
                                : "{type: 'text', text: '" + word + "'}")
                .collect(joining(","));
        Answer answer = lifted("anthropic", claude("end_turn", blocks));
        codex.post(answer.replayedAfter(request(), user("more")));
        assertThat(provider.last().at("/messages/1/content")).isEqualTo(json("[" + blocks + "]"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "openai"})
    void halfASurrogatePairBecomesAReplacementCharacterAndASplitPairStaysWhole(String name) {
        List<String> pieces = List.of("the answer \\ud83d is \\ud83d", "\\ude00 \\ude00");
        String item = "{\"type\":\"message\",\"content\":[{\"type\":\"output_text\",\"text\":\""
                + String.join("", pieces) + "\"}]}";
        Answer answer = lifted(
                name,
                name.equals("custom")
                        ? pieces.stream()
                                        .map(piece ->
                                                "data: {\"choices\":[{\"delta\":{\"content\":\"" + piece + "\"}}]}\n\n")
                                        .collect(joining())
                                + choices(STOP)
                        : pieces.stream()
                                        .map(piece -> "data: {\"type\":\"response.output_text.delta\",\"delta\":\""
                                                + piece + "\"}\n\n")
                                        .collect(joining())
                                + "data: {\"type\":\"response.output_item.done\",\"item\":" + item
                                + "}\n\ndata: {\"type\":\"response.completed\",\"response\":{\"output\":[" + item
                                + "]}}\n\n");
        assertThat(List.of(answer.text(), String.join("", each(answer.events(), "/delta"))))
                .containsOnly("the answer \uFFFD is 😀 \uFFFD");
    }
}
