package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.ResponsesDialect;
import codexbridge.testing.Vocabulary;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RelayTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider openai = bridge.provider("openai");

    @Test
    void unknownFieldsAndEventsPassAndUsageIsCounted() {
        String[] events = {
            "{type: 'response.created', sequence_number: 0, response: {id: 'resp_1', novel: 1}}",
            "{type: 'response.novelty', sequence_number: 1, x: [1.5]}",
            "{type: 'response.completed', sequence_number: 2, response: {id: 'resp_1', status: 'completed', output: [], usage: {input_tokens: 7, output_tokens: 3}}}"
        };
        openai.then(Move.status(200, sse(events), "x-codex-turn-state", "s", "openai-model", "other"));
        ObjectNode request = requestWith(
                "{model: 'gpt-6-luna', novel: {a: null}, tools: [{type: 'web_search'}], input: [{type: 'novel_item', id: 'n_1'}]}");
        Answer answer = bridge.start("openai").post(request);
        assertThat(openai.last()).isEqualTo(request);
        assertThat(answer.events())
                .isEqualTo(Arrays.stream(events).map(Vocabulary::json).toList());
        assertThat(answer.headers().map()).containsKey("x-codex-turn-state").doesNotContainKey("openai-model");
        bridge.awaitLog("input=7 cached=0 output=3");
    }

    @Test
    void whatOtherProvidersLeftIsRemovedAndItsOwnReasoningStays() {
        bridge.provider("deepseek", "thinking = 'enabled'").then(Move.calling("f", "{}"), Move.say("Summary."));
        Api api = bridge.start("deepseek", "openai");
        ObjectNode request = api.post(request())
                .replayedAfter(
                        request(),
                        api.post(request(user("go"), json("{type: 'compaction_trigger'}")))
                                .items("compaction")
                                .get(0),
                        json(
                                "{type: 'reasoning', content: [{type: 'reasoning_text', text: 'R'}], encrypted_content: 'theirs'}"),
                        assistant("ok").put("id", "bare-uuid"),
                        json(
                                "{type: 'reasoning', id: 'rs_1', status: 'completed', content: null, encrypted_content: 'gAAAAopenai'}"),
                        assistant("ok"),
                        json("{type: 'reasoning', id: 'rs_2', encrypted_content: 'gAAAAopenai'}"),
                        user("more"));
        assertThat(api.post(request.put("model", "openai/gpt-6-luna")).text()).isEqualTo("ok");
        assertThat(openai.refusals).isEmpty();
        assertThat(openai.last().toString()).doesNotContain("codex-bridge").contains("Summary.");
        assertThat(openai.last().findParents("encrypted_content"))
                .containsExactly(
                        json("{type: 'reasoning', id: 'rs_1', content: null, encrypted_content: 'gAAAAopenai'}"));
    }

    @Test
    void anItemIdOfTheFirstReleaseIsStillKnownAsOurs() {
        bridge.start("openai")
                .post(request(
                        user("go"), assistant("ok").put("id", "msg_cb0" + "0123456789abcdef".repeat(2)), user("more")));
        assertThat(openai.last().at("/input/1")).isEqualTo(assistant("ok"));
    }

    @Test
    void reasoningFromAnotherRelayIsDroppedOnceItIsRefused() {
        Provider azure = bridge.provider("azure");
        Api api = bridge.start("openai", "azure");
        assertThat(api.post(api.post(request())
                                .replayedAfter(request(), user("more"))
                                .put("model", "azure/m"))
                        .text())
                .isEqualTo("ok");
        assertThat(azure.seen).hasSize(2);
    }

    @Test
    void aForwardedLoginGoesOnlyToItsProviderAndWithOnlyTheListedHeaders() {
        Provider chatgpt = bridge.provider("chatgpt");
        bridge.folder.write("config.toml", "server.keys = ['server-key']");
        Api plain = bridge.start("chatgpt", "openai");
        Api api = plain.with(
                "x-codex-bridge-token",
                "server-key",
                "authorization",
                "Bearer " + ResponsesDialect.LOGIN,
                "chatgpt-account-id",
                "acct",
                "cookie",
                "c=1");
        assertThat(api.post(requestWith("{stream: false}")).text()).isEqualTo("ok");
        assertThat(chatgpt.seen.get(0).header("chatgpt-account-id")).isEqualTo("acct");
        assertThat(chatgpt.seen.get(0).headers().entrySet().toString()).doesNotContain("server-key", "c=1");

        api.post(requestWith("{model: 'openai/gpt-6-luna'}"));
        assertThat(openai.seen.get(0).headers().entrySet().toString()).doesNotContain(ResponsesDialect.LOGIN, "acct");

        assertThat(plain.with("authorization", "Bearer server-key")
                        .post(request())
                        .status())
                .isEqualTo(401);
        assertThat(chatgpt.seen.get(1).header("authorization")).isEmpty();
    }

    @Test
    void aFailedResponsePassesWithTheKeyMasked() {
        openai.then(Move.stream(
                sse("{type: 'response.failed', response: {status: 'failed', error: {code: 'odd', message: 'bad "
                        + Provider.KEY + "'}}}")));
        assertThat(bridge.start("openai").post(request()).response().get("error"))
                .isEqualTo(json("{code: 'odd', message: 'bad ****'}"));
    }

    @Test
    void aByteOrderMarkBeforeARequestOrAReplyIsSkipped() {
        bridge.provider("deepseek")
                .then(Move.stream("\uFEFF" + choices("{delta: {content: 'marked'}, finish_reason: 'stop'}")));

        assertThat(bridge.start("deepseek")
                        .post(("\uFEFF" + request()).getBytes(UTF_8))
                        .text())
                .isEqualTo("marked");
    }
}
