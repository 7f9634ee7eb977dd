package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.AnthropicDialect;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Replies that end cleanly and yet do nothing, on every wire. */
class DudsTest {
    private static final String MARKUP =
            "<｜DSML｜tool_calls>\n<｜DSML｜invoke name=\"exec_command\">\n</｜DSML｜invoke>\n</｜DSML｜tool_calls>";
    private static final List<String> WIRES = List.of("deepseek", "anthropic", "gemini", "openai");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;
    private Api api;

    private void start(String name) {
        provider = bridge.provider(name, "thinking = 'enabled'");
        api = bridge.start(name);
    }

    static List<String> wires() {
        return WIRES;
    }

    static Stream<Arguments> duds() {
        return WIRES.stream()
                .flatMap(wire -> Stream.of(
                        Arguments.of(wire, "empty-answer", Move.onlyThinking("Hm.")),
                        Arguments.of(wire, "empty-answer", Move.onlyThinking("")),
                        Arguments.of(wire, "empty-answer", Move.say("\n\n")),
                        Arguments.of(wire, "call-markup-in-text", Move.say("Let me look.\n" + MARKUP)),
                        Arguments.of(wire, "call-markup-in-thought", Move.onlyThinking("So: " + MARKUP))));
    }

    @ParameterizedTest
    @MethodSource("duds")
    void theModelIsAskedAgainAndTheNoteStaysInItsPlace(String wire, String name, Move dud) {
        start(wire);
        provider.then(dud, Move.calls(Move.shell("ls")));

        Answer answer = api.asCodex().post(codexRequest());
        api.asCodex().post(answer.replayedAfter(codexRequest()));

        assertThat(provider.refusals).isEmpty();
        assertThat(answer.types()).containsOnlyOnce("created", "completed");
        assertThat(each(answer.items("function_call"), "/name")).containsExactly("exec_command");
        assertThat(provider.views.get(1).prompt()).contains("Your last reply");
        assertThat(provider.prompt(1)).startsWith(provider.prompt(0).toArray(JsonNode[]::new));
        assertThat(provider.prompt(2)).startsWith(provider.prompt(1).toArray(JsonNode[]::new));
        assertThat(!wire.equals("anthropic") || AnthropicDialect.keepsEveryBinding(provider.last()))
                .isTrue();
        // Both requests are paid for, but the conversation is only as large as the second.
        assertThat(List.of(answer.usage().get(0), answer.usage().get(4))).containsExactly(200, 110);
        bridge.awaitLog("requests=2 notes=" + name);
    }

    @ParameterizedTest
    @MethodSource("duds")
    void aModelThatStaysSoFailsAloudAfterThreeTries(String wire, String name, Move dud) {
        start(wire);
        provider.always(view -> dud);

        Answer answer = api.asCodex().post(codexRequest());

        assertThat(answer.at("/error/code")).isEqualTo("invalid_prompt");
        assertThat(answer.at("/error/message")).startsWith(wire + ": the model").contains("three times");
        assertThat(answer.items("function_call")).isEmpty();
        assertThat(provider.seen).hasSize(3);
        bridge.awaitLog(name);
        assertThat(bridge.server.totals().usage().input()).isEqualTo(300);
    }

    @ParameterizedTest
    @MethodSource("duds")
    void anotherClientGetsWhatTheModelSaid(String wire, String name, Move.Say dud) {
        start(wire);
        provider.then(dud);

        Answer answer = api.post(codexRequest());

        assertThat(List.of(answer.at("/status"), answer.text())).as(name).containsExactly("completed", dud.text());
        assertThat(provider.seen).hasSize(1);
    }

    @ParameterizedTest
    @MethodSource("wires")
    void anAnswerInARequestedFormatMayLookLikeACall(String wire) {
        start(wire);
        String answer = "{\"name\": \"exec_command\", \"arguments\": {}}";
        provider.then(Move.say(answer));

        assertThat(api.asCodex()
                        .post(codexRequest()
                                .set(
                                        "text",
                                        json("{format: {type: 'json_schema', name: 'n', schema: {type: 'object'}}}")))
                        .text())
                .isEqualTo(answer);
        assertThat(provider.seen).hasSize(1);
    }

    @ParameterizedTest
    @MethodSource("wires")
    void oneThatBreaksItsSchemaIsAskedForAgainAndAFenceComesOff(String wire) {
        start(wire);
        provider.then(Move.say("{\"n\": \"three\"}"), Move.say("```json\n{\"n\": 3}\n```"));

        Answer answer = api.asCodex()
                .post(
                        codexRequest()
                                .set(
                                        "text",
                                        json(
                                                "{format: {type: 'json_schema', name: 'n', schema: {type: 'object', properties: {n: {type: 'integer'}}}}}")));

        assertThat(answer.text()).endsWith("\"}{\"n\": 3}");
        assertThat(provider.seen).hasSize(2);
        assertThat(provider.lastView().prompt())
                .contains("does not fit the JSON Schema", "/n string found, integer expected");
    }

    @Test
    void aStopForACallThatNeverCameIsOne() {
        start("custom");
        provider.then(
                Move.stream(choices("{delta: {content: 'I will run the tests now.'}, finish_reason: 'tool_calls'}")));

        api.asCodex().post(codexRequest());

        assertThat(provider.lastView().prompt()).contains("none arrived");
    }

    @Test
    void aPrintedCallStaysOutOfTheHistoryAndItsProseStaysIn() {
        start("deepseek");
        provider.then(Move.say("Let me look.\n" + MARKUP));
        api.asCodex().post(codexRequest());
        assertThat(provider.last().get("messages").toString())
                .contains("Let me look.")
                .doesNotContain("DSML");
    }

    @Test
    void anAnswerIsTakenInTheEndThoughEachThoughtEndsInACall() {
        start("deepseek");
        provider.always(view -> new Move.Say(MARKUP, "No need.", List.of()));
        assertThat(api.asCodex().post(codexRequest()).at("/status")).isEqualTo("completed");
        assertThat(provider.seen).hasSize(3);
    }

    @ParameterizedTest
    @MethodSource("wires")
    void markupBesideARealCallIsNoDud(String wire) {
        start(wire);
        provider.then(new Move.Say(MARKUP, MARKUP, List.of(Move.shell("ls"))));
        assertThat(api.asCodex().post(codexRequest()).items("function_call")).hasSize(1);
        assertThat(provider.seen).hasSize(1);
    }

    @Test
    void aRelayedReplyThatGoesOnByItselfIsNoDud() {
        start("openai");
        provider.then(Move.stream(
                sse("{type: 'response.completed', response: {id: 'r', status: 'completed', end_turn: false}}")));
        assertThat(api.asCodex().post(codexRequest()).at("/end_turn")).isEqualTo("false");
        assertThat(provider.seen).hasSize(1);
    }

    @ParameterizedTest
    @MethodSource("wires")
    void markupOrACallIsNotTakenForASummary(String wire) {
        start(wire);
        provider.then(
                Move.say(MARKUP),
                new Move.Say("", "I will go on.", List.of(Move.shell("ls"))),
                Move.say("The summary."));

        Answer answer = api.asCodexCompacting().post(codexRequest());

        assertThat(answer.text()).isEqualTo("The summary.");
        assertThat(answer.body()).doesNotContain("DSML", "function_call");
        assertThat(provider.lastView().prompt()).contains("summary alone");
    }

    @ParameterizedTest
    @MethodSource("wires")
    void aSummaryThatIsCutOffNeverReachesCodex(String wire) {
        start(wire);
        provider.always(view -> Move.stream(provider.render(Move.say("So far we"))
                .replace("\"stop\"", "\"length\"")
                .replace("end_turn", "max_tokens")
                .replace("STOP", "MAX_TOKENS")
                .replace("response.completed", "response.incomplete")
                .replace("\"novel_field\":7", "\"incomplete_details\":{\"reason\":\"max_output_tokens\"}")));

        Answer answer = api.asCodexCompacting().post(codexRequest());

        assertThat(answer.at("/error/message")).contains("cut off", "left as it is");
        assertThat(answer.body()).doesNotContain("So far");
        assertThat(provider.lastView().prompt()).contains("500 words");
    }

    @Test
    void aCompactionItemIsGuardedForAnyClient() {
        start("deepseek");
        provider.then(Move.say(MARKUP), Move.say("The summary."));
        JsonNode item = api.post(request(user("go"), json("{type: 'compaction_trigger'}")))
                .items("compaction")
                .get(0);
        api.post(request(item));
        assertThat(provider.lastView().prompt()).endsWith("The summary.");
    }

    private int notesAfter(List<Move.Call> calls) {
        ObjectNode request = codexRequest();
        for (Move.Call call : calls) {
            provider.then(Move.calls(call));
            request = api.asCodex().post(request).replayedAfter(request);
        }
        assertThat(api.asCodex().post(request).text()).isEqualTo("ok");
        return (int) provider.lastView().said.stream()
                .filter(said -> said.contains("eight times"))
                .count();
    }

    @ParameterizedTest
    @MethodSource("wires")
    void theEighthSameCallGetsANoteThatStays(String wire) {
        start(wire);
        assertThat(notesAfter(Collections.nCopies(10, Move.shell("make")))).isEqualTo(1);
        assertThat(provider.views.get(7).endsInResult).isTrue();
        assertThat(provider.views.get(8).prompt()).contains("eight times");
        assertThat(provider.prompt(10)).startsWith(provider.prompt(8).toArray(JsonNode[]::new));
        bridge.awaitLog("repeated-call");
    }

    @ParameterizedTest
    @CsvSource({
        "'Chunk ID: %d\nWall time: 0.%<d seconds\nOutput:\nqueued', true",
        "'Output:\nstep %d is running', false"
    })
    void aLoopNeedsTheSameResultsToo(String output, boolean noted) {
        start("deepseek");
        ObjectNode request = request();
        IntStream.range(0, 8)
                .forEach(i -> request.withArrayProperty("input")
                        .add(call("c" + i))
                        .add(result("c" + i, output.formatted(i))));
        api.asCodex().post(request);
        assertThat(provider.last().toString().contains("eight times")).isEqualTo(noted);
    }

    @Test
    void soDoesACycleButNotPollsOrWorkThatMovesOn() {
        start("deepseek");
        Move.Call poll = new Move.Call("write_stdin", "{\"session_id\":1,\"chars\":\"\"}");
        assertThat(notesAfter(IntStream.range(0, 16)
                        .mapToObj(i -> Move.shell("make " + i % 2))
                        .toList()))
                .isEqualTo(1);
        assertThat(notesAfter(Collections.nCopies(9, poll))).isZero();
        assertThat(notesAfter(Collections.nCopies(9, Move.shell("sleep 5; cat log"))))
                .isZero();
        assertThat(notesAfter(IntStream.range(0, 18)
                        .mapToObj(i -> Move.shell(i % 2 == 0 ? "make" : "fix " + i))
                        .toList()))
                .isZero();
    }

    @ParameterizedTest
    @MethodSource("wires")
    void aSummaryThatEndsInACallOfAToolThatIsNotOnOfferIsAskedForAgain(String wire) {
        start(wire);
        provider.then(Move.say("Running it.\n" + MARKUP), Move.say("A summary."));

        assertThat(api.asCodexCompacting().post(requestWith("{tools: []}")).text())
                .isEqualTo("A summary.");
    }
}
