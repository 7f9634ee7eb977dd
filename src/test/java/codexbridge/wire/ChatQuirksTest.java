package codexbridge.wire;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.user;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChatQuirksTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    @Test
    void valuesInjectRenameAndDropApplyInThatOrder() {
        Provider provider = bridge.provider("custom", """
                [models.m]
                efforts = ["none", "minimal", "high"]
                [chat]
                values.reasoning_effort = { minimal = "tiny", none = false }
                inject = { extra = { level = "${reasoning_effort}", label = "at ${reasoning_effort}" }, gone = 1 }
                rename = { max_tokens = "limits.output" }
                drop = ["gone", "temperature"]
                """);
        Api api = bridge.start("custom");
        api.post(requestWith(
                "{reasoning: {effort: 'minimal'}, max_output_tokens: 50, temperature: 0.5, top_p: 0.9, stop: 'END'}"));
        assertThat(provider.last()
                        .<ObjectNode>deepCopy()
                        .remove(List.of("messages", "tools", "stream", "stream_options")))
                .isEqualTo(
                        json(
                                "{model: 'm', top_p: 0.9, stop: ['END'], reasoning_effort: 'tiny', extra: {level: 'tiny', label: 'at tiny'}, limits: {output: 50}}"));
        api.post(requestWith("{reasoning: {effort: 'none'}}"));
        assertThat(provider.last().fieldNames()).toIterable().doesNotContain("reasoning_effort", "extra");
    }

    @Test
    void rolesLetALateNoticeKeepASystemRole() {
        Provider provider = bridge.provider("openai-chat");
        bridge.start("openai-chat").post(request(user("go"), developer("late")));
        assertThat(provider.last().at("/messages/1")).isEqualTo(json("{role: 'developer', content: 'late'}"));
    }

    @Test
    void reasoningPathAndFinishReasonsAreData() {
        Provider provider = bridge.provider(
                "custom",
                "[chat]\nreasoning_path = 'mind.text'\nfinish_reasons = { tired = 'incomplete', broken = 'failed' }");
        provider.then(
                Move.stream(choices("{delta: {mind: {text: 'R'}, content: 'hi'}, finish_reason: 'tired'}")),
                Move.stream(choices("{delta: {}, finish_reason: 'broken'}")));
        Api api = bridge.start("custom");
        Answer first = api.post(request());
        assertThat(List.of(first.thinking(), first.at("/status"))).containsExactly("R", "incomplete");
        assertThat(api.post(request()).at("/error/code")).isEqualTo("server_error");
        api.post(first.replayedAfter(request(), user("more")));
        assertThat(provider.last().at("/messages/1/mind/text").asText()).isEqualTo("R");
    }

    @ParameterizedTest
    @CsvSource({
        ",, disabled,",
        "none,, disabled,",
        "minimal,, enabled, low",
        "medium,, enabled, high",
        "xhigh,, enabled, high",
        "ultra,, enabled, max",
        "default,, disabled,",
        ", enabled, enabled, high",
        "none, enabled, enabled, high",
        "high, disabled, disabled,"
    })
    void deepSeekThinksOnlyWhenAskedOrForced(String asked, String variable, String type, String sent) {
        Provider provider = bridge.provider("deepseek");
        bridge.environment.put("DEEPSEEK_THINKING", requireNonNullElse(variable, ""));
        bridge.start("deepseek").post(request().set("reasoning", object("{}").put("effort", asked)));
        assertThat(provider.last().at("/thinking/type").asText()).isEqualTo(type);
        assertThat(provider.last().path("reasoning_effort").textValue()).isEqualTo(sent);
        assertThat(provider.last().get("max_tokens").asInt()).isEqualTo(65_536);
    }

    @Test
    void withoutSchemaSupportTheSchemaGoesInThePrompt() {
        Provider deepseek = bridge.provider("deepseek");
        Provider custom = bridge.provider("custom");
        Api api = bridge.start("deepseek", "custom");
        ObjectNode request = requestWith(
                "{text: {format: {type: 'json_schema', name: 'n', strict: true, schema: {type: 'object', required: ['zebra']}}}}");
        api.post(request);
        api.post(request.put("model", "custom/m"));
        assertThat(deepseek.last().get("response_format")).isEqualTo(json("{type: 'json_object'}"));
        assertThat(deepseek.lastView().system).contains("zebra");
        assertThat(custom.last()
                        .at("/response_format/json_schema/schema/required/0")
                        .asText())
                .isEqualTo("zebra");
        assertThat(custom.lastView().system).isEmpty();
    }

    @Test
    void aChoiceThatCannotBeSentNarrowsTheTools() {
        Provider provider = bridge.provider("glm");
        Api api = bridge.start("glm");
        ObjectNode request = requestWith(
                "{tools: [{type: 'function', name: 'f'}, {type: 'function', name: 'g'}], tool_choice: {type: 'function', name: 'g'}}");
        api.post(request);
        assertThat(provider.lastView().tools).containsExactly("g");
        api.post(request.put("tool_choice", "none"));
        assertThat(provider.lastView().tools).isEmpty();
    }
}
