package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChatHistoryTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("deepseek", "thinking = 'enabled'\nmodel = 'deepseek-flash'");
    private final Api api = bridge.start("deepseek");

    private JsonNode sent(ObjectNode request) {
        assertThat(api.post(request).at("/status"))
                .as("refusals: %s", provider.refusals)
                .isEqualTo("completed");
        return provider.last().get("messages");
    }

    @Test
    void commentaryAndParallelCallsAreOneAssistantMessage() {
        JsonNode messages = sent(
                request(user("go"), call("a"), assistant("Looking."), call("b"), result("b", "2"), result("a", "1")));
        assertThat(each(messages, "/role")).containsExactly("user", "assistant", "tool", "tool");
        assertThat(each(messages, "/content")).containsExactly("go", "Looking.", "1", "2");
        assertThat(each(messages.at("/1/tool_calls"), "/id")).containsExactly("a", "b");
    }

    @Test
    void noticeBetweenCallAndResultMovesAfterTheBatch() {
        JsonNode messages = sent(
                request(user("go"), call("a"), developer("approved"), call("b"), result("a", "1"), result("b", "2")));
        assertThat(each(messages, "/role")).containsExactly("user", "assistant", "tool", "tool", "user");
        assertThat(messages.at("/4/content").asText()).isEqualTo("<system_note>\napproved\n</system_note>");
    }

    @Test
    void unansweredCallsAndOrphanResultsAreDropped() {
        assertThat(each(sent(request(user("go"), call("a"), user("next"), result("z", "lost"))), "/content"))
                .containsExactly("go", "next");
    }

    @Test
    void severalOutputsOfOneCallAreJoinedAndOneWithoutAnIdKeepsItsText() {
        JsonNode messages = sent(request(
                user("go"),
                call("a"),
                result("a", "1"),
                result("a", "2"),
                result("", "loose").without("call_id")));
        assertThat(each(messages, "/content")).containsExactly("go", "", "1\n2", "loose");
    }

    @Test
    void instructionsAndLeadingDeveloperMessagesAreOneSystemMessage() {
        JsonNode messages = sent(request(developer("Second."), user("go"))
                .put("instructions", "You are Codex, a coding agent based on GPT-5. First."));
        assertThat(messages)
                .isEqualTo(
                        json(
                                "[{role: 'system', content: 'You are Codex, a coding agent. First.\\n\\nSecond.'}, {role: 'user', content: 'go'}]"));
    }

    @Test
    void aLateNoticeLeavesTheHeadOfThePromptAlone() {
        JsonNode first = sent(request(user("go")).put("instructions", "Rules."));
        JsonNode tools = provider.last().get("tools");
        JsonNode second = sent(request(user("go"), assistant("ok"), developer("new mode"), user("more"))
                .put("instructions", "Rules."));
        assertThat(second).hasSize(5).startsWith(first.get(0), first.get(1));
        assertThat(provider.last().get("tools")).isEqualTo(tools);
    }

    @Test
    void inputMayBeAStringOrHoldBareStrings() {
        assertThat(each(sent(requestWith("{input: 'alone'}")), "/content")).containsExactly("alone");
        assertThat(each(
                        sent(requestWith(
                                "{input: ['one', {role: 'user', content: [{type: 'input_text', text: 'two'}]}]}")),
                        "/content"))
                .containsExactly("one", "two");
    }

    @Test
    void reasoningComesBackFromTheRequestAloneAfterARestart() {
        provider.then(new Move.Say("Denk nach ☕", "", List.of(new Move.Call("f", "{}"))));
        ObjectNode replay = api.post(request()).replayedAfter(request(), call("x"), result("x", "1"));
        bridge.start("deepseek").post(replay);
        assertThat(provider.last().at("/messages/1/reasoning_content").asText()).isEqualTo("Denk nach ☕");
        assertThat(provider.last().at("/messages/3/reasoning_content")).isEqualTo(json("''"));
    }

    @Test
    void anEnvelopeOfTheFirstReleaseStillOpens() {
        String stored =
                "codex-bridge.1.eyJwcm92aWRlciI6ImRlZXBzZWVrIiwibW9kZWwiOiJkZWVwc2Vlay1mbGFzaCIsInRleHQiOiJLZXB0LiIsInN0YXRlIjp7fX0";
        JsonNode messages = sent(request(
                user("go"),
                object("{type: 'reasoning'}").put("encrypted_content", stored),
                call("a"),
                result("a", "1")));
        assertThat(messages.at("/1/reasoning_content").asText()).isEqualTo("Kept.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"someone-elses", "codex-bridge.1.%%%", "codex-bridge.9.e30"})
    void foreignAndDamagedEnvelopesAreIgnored(String sealed) {
        ObjectNode reasoning = object("{type: 'reasoning', content: [{type: 'reasoning_text', text: 'hidden'}]}")
                .put("encrypted_content", sealed);
        assertThat(sent(request(user("go"), reasoning, assistant("ok"), user("more")))
                        .toString())
                .doesNotContain("hidden");
    }

    @ParameterizedTest
    @ValueSource(strings = {"f:0", "same", ""})
    void aReusedCallIdIsRenamedTheSameWayEveryTime(String id) {
        ObjectNode request =
                request(user("go"), call(id), result(id, "1"), call(id), call(id), result(id, "2"), result(id, "3"));
        JsonNode messages = sent(request);
        assertThat(messages.findValuesAsText("tool_call_id"))
                .hasSize(3)
                .doesNotHaveDuplicates()
                .isEqualTo(messages.findValuesAsText("id"));
        assertThat(provider.lastView().results).containsExactly("1", "2", "3");
        assertThat(sent(request)).isEqualTo(messages);
    }

    @Test
    void brokenArgumentsBecomeValidJsonAndTheErrorStays() {
        JsonNode messages =
                sent(request(user("go"), call("a").put("arguments", "{\"s\":\"ab"), result("a", "parse error")));
        assertThat(parse(messages.at("/1/tool_calls/0/function/arguments").asText())
                        .get("invalid_arguments")
                        .asText())
                .isEqualTo("{\"s\":\"ab");
        assertThat(messages.at("/2/content").asText()).isEqualTo("parse error");
    }

    @Test
    void aSubAgentGetsItsTaskButNoCiphertext() {
        String agent =
                "{type: 'agent_message', content: [{type: 'input_text', text: 'Job:'}, {type: 'encrypted_content', encrypted_content: '%s'}]}";
        api.asCodex()
                .post(request(
                        json(agent.formatted("sort the list")), json(agent.formatted("gAAAAAB" + "x".repeat(80)))));
        JsonNode messages = provider.last().get("messages");
        assertThat(messages.at("/0/content").asText()).isEqualTo("Job:\nsort the list");
        assertThat(messages.at("/1/content").asText())
                .contains("encrypted for another provider")
                .doesNotContain("gAAAA");
    }

    @Test
    void aTextOnlyModelGetsANoteForCodexsPicture() {
        api.asCodex()
                .post(request(user("").set("content", picture("QUJD")), user("forget it"))
                        .put("model", "deepseek-v4-pro"));
        assertThat(each(provider.last().get("messages"), "/content")).containsExactly("[image]", "forget it");
    }

    @Test
    void aToolsPictureFollowsTheBatchAsAPicture() {
        JsonNode messages = sent(request(
                user("go"), call("a"), call("b"), result("a", "").set("output", picture("QUJD")), result("b", "2")));
        assertThat(each(messages, "/role")).containsExactly("user", "assistant", "tool", "tool", "user");
        assertThat(messages.at("/4/content/1/image_url/url").asText()).isEqualTo("data:image/png;base64,QUJD");
        assertThat(messages.toString()).containsOnlyOnce("QUJD");
    }

    @Test
    void aProgramHearsThatAModelHasTurnedOutToBeBlind() {
        provider.then(Move.error(400, "this model does not support image input"));
        Answer answer =
                api.post(request(user("").set("content", picture("QUJD"))).put("model", "undeclared"));
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/error/message")).contains("cannot see pictures", "--vision");
        assertThat(provider.seen).hasSize(1);
    }

    @Test
    void aPictureThatAModelWithVisionRefusesDoesNotWedgeCodex() {
        provider.always(view ->
                view.prompt().startsWith("[image]") ? Move.say("ok") : Move.error(400, "unsupported image format"));
        ObjectNode request = request(user("").set("content", picture("QUJD")));
        assertThat(api.post(request).status()).isEqualTo(400);
        assertThat(api.asCodex().post(request).text()).isEqualTo("ok");
    }

    @Test
    void aCompactionTriggerGivesAnItemThatReplaysAsTheUsersSummary() {
        provider.then(Move.say("We fixed the parser."));
        Answer answer = api.post(request(user("go"), json("{type: 'compaction_trigger'}")));
        assertThat(provider.last().has("tools")).isFalse();
        assertThat(each(answer.response().get("output"), "/type")).containsExactly("compaction");
        JsonNode messages = sent(request(answer.items("compaction").get(0), user("next")));
        assertThat(messages.at("/0/role").asText()).isEqualTo("user");
        assertThat(messages.at("/0/content").asText()).endsWith("We fixed the parser.");
    }

    @Test
    void aSummaryThatOverflowsIsMadeFromTheNewerSteps() {
        provider.always(view -> view.results.contains("old")
                ? Move.error(400, "maximum context length is 9 tokens")
                : Move.say("Summary."));
        Answer answer = api.post(request(
                user("go"),
                call("a"),
                result("a", "old"),
                call("b"),
                result("b", "new"),
                json("{type: 'compaction_trigger'}")));
        assertThat(answer.items("compaction")).hasSize(1);
        assertThat(provider.lastView().results).containsExactly("new");
    }

    @Test
    void anEmptySummaryNeverReplacesTheConversation() {
        provider.always(view -> Move.calling("f", "{}"));
        Answer answer = api.asCodexCompacting().post(request());
        assertThat(answer.at("/error/message")).contains("no summary");
    }
}
