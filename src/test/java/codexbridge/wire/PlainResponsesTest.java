package codexbridge.wire;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.OtherResponsesDialect;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A Responses server gets plain forms, unless its model is a closed GPT. */
class PlainResponsesTest {
    private static final Map<OtherResponsesDialect.Form, String> HISTORIES = Map.of(
            OtherResponsesDialect.Form.NAMESPACE,
                    "[{type: 'function_call', namespace: 'n', name: 'g', call_id: 'a', arguments: '{}'}, {type: 'function_call_output', call_id: 'a', output: 'MARK'}]",
            OtherResponsesDialect.Form.CUSTOM,
                    "[{type: 'custom_tool_call', name: 'c', call_id: 'a', input: 'MARK'}, {type: 'custom_tool_call_output', call_id: 'a', output: '1'}]",
            OtherResponsesDialect.Form.COMPACTION,
                    "[{type: 'compaction', encrypted_content: 'gAAAA'}, {role: 'user', content: 'MARK'}]",
            OtherResponsesDialect.Form.ADDITIONAL_TOOLS,
                    "[{type: 'additional_tools', role: 'developer', tools: [{type: 'function', name: 'MARK'}]}]",
            OtherResponsesDialect.Form.AGENT_MESSAGE,
                    "[{type: 'agent_message', content: [{type: 'encrypted_content', encrypted_content: 'MARK'}]}]",
            OtherResponsesDialect.Form.PICTURE_AS_RESULT,
                    "[{type: 'function_call', name: 'f', call_id: 'a', arguments: '{}'}, {type: 'function_call_output', call_id: 'a', output: [{type: 'input_image', image_url: 'data:image/png;base64,MARK'}]}]",
            OtherResponsesDialect.Form.NOTE_AMID_CALLS,
                    "[{type: 'function_call', name: 'f', call_id: 'a', arguments: '{}'}, {role: 'developer', content: 'MARK'}, {type: 'function_call_output', call_id: 'a', output: '1'}]",
            OtherResponsesDialect.Form.PHASE,
                    "[{role: 'assistant', phase: 'commentary', content: 'MARK'}, {role: 'user', content: 'more'}]");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private static ObjectNode with(OtherResponsesDialect.Form form, String model) {
        ObjectNode request = request().put("model", model).without("tools");
        request.withArrayProperty("input").addAll((ArrayNode) json(HISTORIES.get(form)));
        return request;
    }

    @ParameterizedTest
    @EnumSource(OtherResponsesDialect.Form.class)
    void eachFormIsPlainFromTheFirstRequest(OtherResponsesDialect.Form form) {
        Provider server = bridge.provider("plain");
        assertThat(bridge.start("plain")
                        .asCodex()
                        .post(with(form, "gpt-oss-120b"))
                        .text())
                .isEqualTo("ok");
        assertThat(server.seen).hasSize(1);
        assertThat(server.last().toString()).contains("MARK");
    }

    @Test
    void aGatewayToGptThatRefusesAFormGetsPlainOnesFromThenOn() {
        Provider server = bridge.provider("plain");
        Api api = bridge.start("plain").asCodex();
        assertThat(api.post(codexRequest().put("model", "gpt-6")).text()).isEqualTo("ok");
        api.post(codexRequest().put("model", "gpt-6"));
        assertThat(server.refusals).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"AGENT_MESSAGE", "ADDITIONAL_TOOLS"})
    void aFormThatServersDropGoesOnlyToGptModels(OtherResponsesDialect.Form form) {
        Provider server = bridge.provider("other", "", new Provider(OtherResponsesDialect.lenient(null)));
        Api api = bridge.start("other");
        String type = form.name().toLowerCase(Locale.ROOT);

        api.asCodex().post(with(form, "gpt-oss-120b"));
        assertThat(server.last().toString()).contains("MARK").doesNotContain(type);
        api.asCodex().post(with(form, "azure/gpt-6"));
        assertThat(server.last().toString()).contains(type);
        api.post(with(form, "m"));
        assertThat(server.last().toString()).contains(type);
    }

    @ParameterizedTest
    @ValueSource(strings = {"openai", "azure"})
    void codexOnOpenAisOwnServersIsNeverTranslated(String name) {
        Provider provider = bridge.provider(name).always(view -> Move.error(400, "Invalid value: 'namespace'"));
        ObjectNode request = with(OtherResponsesDialect.Form.AGENT_MESSAGE, "m");

        bridge.start(name).asCodex().post(request);

        assertThat(provider.seen).isNotEmpty().allMatch(seen -> seen.body().equals(request));
    }

    @Test
    void anotherClientKeepsTheRelayAndHearsTheRefusal() {
        Provider server = bridge.provider("plain");
        Api api = bridge.start("plain");
        assertThat(api.asCodex().post(codexRequest()).text()).isEqualTo("ok");

        assertThat(api.post(codexRequest()).status()).isEqualTo(400);
        assertThat(server.last().get("tools")).isEqualTo(codexRequest().get("tools"));
    }

    @Test
    void theUsersWordStands() {
        bridge.provider("plain", "models.m.plain_responses = false");

        assertThat(bridge.start("plain").asCodex().post(codexRequest()).at("/error/message"))
                .contains("unknown variant");
    }

    @Test
    void callsComeBackInCodexsFormsAndTheServersThinkingGoesBackToIt() {
        Provider server = bridge.provider("plain", "models.m.plain_responses = true")
                .then(Move.calls(Move.patch("a", "b", "c"), new Move.Call("mcp__db__status", "{}")));
        Api api = bridge.start("plain").asCodex();

        Answer answer = api.post(codexRequest());
        api.post(answer.replayedAfter(codexRequest()));

        assertThat(answer.items("custom_tool_call").get(0).get("input").asText())
                .startsWith("*** Begin Patch");
        assertThat(answer.items("function_call").get(0).get("namespace").asText())
                .isEqualTo("mcp__db");
        assertThat(server.last().findValuesAsText("encrypted_content")).containsExactly("sealed");
        assertThat(server.refusals).isEmpty();
    }
}
