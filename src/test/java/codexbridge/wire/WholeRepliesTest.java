package codexbridge.wire;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.OtherResponsesDialect;
import codexbridge.testing.Provider;
import codexbridge.testing.Vocabulary;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A Responses server's reply reaches Codex whole, through the relay and through the plain wire. */
class WholeRepliesTest {
    private static final String CALL =
            "{type: 'function_call', id: 'fc_1', call_id: 'c1', name: 'f', arguments: '{\"a\":1}'}";
    private static final String MESSAGE =
            "{type: 'message', id: 'msg_1', role: 'assistant', content: [{type: 'output_text', text: 'Hello'}]}";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider server;

    private Api start(boolean plain, Random carelessness) {
        server = bridge.provider(
                "other",
                plain ? "" : "models.m.known_as = 'gpt-6'",
                new Provider(OtherResponsesDialect.lenient(carelessness)));
        return bridge.start("other");
    }

    private Answer replay(boolean plain, String... events) {
        Api api = start(plain, null).asCodex();
        server.then(Move.stream(sse(events)));
        return api.post(request());
    }

    /** Only these count for Codex. */
    private static List<JsonNode> finished(Answer answer, String type) {
        return answer.events().stream()
                .filter(event -> event.get("type").asText().equals("response.output_item.done"))
                .map(event -> event.get("item"))
                .filter(item -> item.get("type").asText().equals(type))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whateverACarelessServerLeavesOutEachItemArrivesOnce(boolean plain) {
        Random random = new Random(24);
        Api api = start(plain, random).asCodex();
        for (int round = 0; round < 400; round++) {
            List<Move.Call> calls = IntStream.range(0, random.nextInt(4))
                    .mapToObj(i -> new Move.Call("f", "{\"n\":" + random.nextInt(3) + "}"))
                    .toList();
            Move.Say say = new Move.Say(
                    random.nextBoolean() ? "Let me see." : "",
                    calls.isEmpty() || random.nextBoolean() ? "So 😀 it is." : "",
                    calls);
            api.post(request());
            String stream = server.render(say);
            server.then(Move.stream(stream));

            Answer answer = api.post(request());

            assertThat(each(finished(answer, "function_call"), "/arguments"))
                    .as(stream)
                    .isEqualTo(calls.stream().map(Move.Call::arguments).toList());
            assertThat(each(finished(answer, "function_call"), "/call_id"))
                    .as(stream)
                    .doesNotContain("")
                    .doesNotHaveDuplicates();
            assertThat(String.join("|", each(finished(answer, "message"), "/content/0/text")))
                    .as(stream)
                    .isEqualTo(say.text());
            assertThat(String.join("", each(finished(answer, "reasoning"), "/summary/0/text")))
                    .as(stream)
                    .isEqualTo(say.thinking());
            assertThat(finished(answer, "message"))
                    .as(stream)
                    .allMatch(message -> message.get("role").asText().equals("assistant")
                            && message.has("phase") == calls.isEmpty());
            assertThat(answer.usage()).as(stream).doesNotContain(-1);
            assertThat(answer.at("/id")).isNotEmpty();
        }
        assertThat(server.seen).hasSize(800);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void textThatIsOnlyInDeltasStreamsBeforeTheReplyEnds(boolean plain) {
        Api api = start(plain, null).asCodex();
        CompletableFuture<String> rest = new CompletableFuture<>();
        server.then(Move.holding(sse("{type: 'response.output_text.delta', delta: 'Hel'}"), rest));

        List<String> lines = api.open(request())
                .peek(line -> {
                    if (line.contains("\"Hel\"")) {
                        rest.complete(sse(
                                "{type: 'response.output_text.delta', delta: 'lo'}", "{type: 'response.completed'}"));
                    }
                })
                .toList();

        Answer answer = new Answer(200, null, String.join("\n", lines));
        assertThat(answer.types())
                .containsSubsequence(
                        "created", "output_item.added", "output_text.delta", "output_item.done", "completed");
        assertThat(answer.text()).isEqualTo("Hello");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCallThatIsListedUnderOtherIdsRunsOnce(boolean plain) {
        Answer answer = replay(
                plain,
                "{type: 'response.output_item.done', item: " + CALL + "}",
                "{type: 'response.completed', response: {output: ["
                        + CALL.replace("1'", "2'").replace(":1", ": 1") + "]}}");

        assertThat(finished(answer, "function_call")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {type: 'response.incomplete', response: {incomplete_details: {reason: 'max_output_tokens'}}} | incomplete
            {type: 'response.completed', response: {status: 'incomplete', incomplete_details: {reason: 'max_output_tokens'}}} | incomplete
            {type: 'response.completed', response: {status: 'failed', error: {message: 'gremlins'}}} | failed
            [DONE] | failed
            """)
    void anUnfinishedCallOfAReplyThatIsNotCompleteNeverRuns(String ending, String status) {
        for (boolean plain : List.of(false, true)) {
            Answer answer = replay(plain, "{type: 'response.output_item.added', item: " + CALL + "}", ending);

            assertThat(answer.types()).endsWith(status).doesNotContain("completed");
            assertThat(finished(answer, "function_call")).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void deltasWithIdsOfTheirOwnAreOneMessageAndTooManyCallsFail(boolean plain) {
        Stream<String> deltas = IntStream.range(0, 2100)
                .mapToObj(i -> "{type: 'response.output_text.delta', item_id: 'id" + i + "', delta: 'x'}");
        Stream<String> calls = IntStream.range(0, 1500)
                .mapToObj(i ->
                        "{type: 'response.output_item.done', item: {type: 'function_call', name: 'f', arguments: '{}', call_id: 'c"
                                + i + "'}}");
        String end = "{type: 'response.completed', response: {id: 'r'}}";

        assertThat(replay(plain, Stream.concat(deltas, Stream.of(end)).toArray(String[]::new))
                        .text())
                .isEqualTo("x".repeat(2100));
        Answer tooMany = replay(plain, Stream.concat(calls, Stream.of(end)).toArray(String[]::new));
        assertThat(tooMany.at("/error/message")).contains("more than 1000 tool calls");
        assertThat(finished(tooMany, "function_call")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'Hello'",
                "[{type: 'text', text: 'Hello'}]",
                "[{type: 'refusal', refusal: 'Hello'}]",
                "[{text: 'Hello'}]"
            })
    void textInAFormThatCodexWouldDropArrives(String content) {
        Answer answer = replay(
                false, "{type: 'response.completed', response: {output: [{phase: 'odd', content: " + content + "}]}}");

        assertThat(finished(answer, "message"))
                .containsExactly(
                        json(
                                "{type: 'message', role: 'assistant', phase: 'final_answer', content: [{type: 'output_text', text: 'Hello'}]}"));
    }

    @Test
    void aCallWithNoNameFailsAloud() {
        assertThat(replay(
                                false,
                                "{type: 'response.function_call_arguments.delta', delta: '{}'}",
                                "{type: 'response.completed'}")
                        .at("/error/message"))
                .contains("without a name");
    }

    @Test
    void anotherClientGetsTheReplyAsItCame() {
        String[] careless = {
            "{type: 'response.created', sequence_number: 0, response: {id: 'r'}}",
            "{type: 'response.output_text.delta', sequence_number: 1, delta: 'Hi'}",
            "{type: 'response.completed', sequence_number: 2, response: {id: 'r', usage: {output_tokens_details: {}}}}"
        };
        Api api = start(false, null);
        server.then(Move.stream(sse(careless)));
        assertThat(api.post(request()).events())
                .isEqualTo(Stream.of(careless).map(Vocabulary::json).toList());
    }

    @Test
    void createdComesFirstThoughTheServerIsSlowAndBackgroundIsAnsweredAtOnce() {
        Api api = start(false, null);
        for (Api client : List.of(api, api.asCodex())) {
            CompletableFuture<String> rest = new CompletableFuture<>();
            server.then(Move.holding("", rest));

            List<String> lines = client.open(requestWith("{background: true}"))
                    .peek(line -> rest.complete(sse(
                            "{type: 'response.created', response: {id: 'r'}}",
                            "{type: 'response.completed', response: {id: 'r', output: [" + MESSAGE + "]}}")))
                    .toList();

            assertThat(lines)
                    .filteredOn(line -> line.startsWith("event:"))
                    .startsWith("event: response.created")
                    .containsOnlyOnce("event: response.created");
            assertThat(server.last().has("background")).isFalse();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "openai"})
    void eventsWithNoBlankLineBetweenThemAreReadApartAndOneOnSeveralLinesIsNot(String name) {
        Provider provider = bridge.provider(name);
        Api api = bridge.start(name);
        api.post(request());
        String stream = provider.render(Move.say("Hello"));

        for (String framed : List.of(
                stream.replace("\n\n", "\n"),
                stream.replace("\n\n", "\r\n"),
                stream.replace("},", "}\ndata: ,").replace("[{", "[\ndata: {"))) {
            provider.then(Move.stream(framed));
            assertThat(api.post(request()).text()).isEqualTo("Hello");
        }
    }
}
