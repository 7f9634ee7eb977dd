package codexbridge.responses;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.OtherResponsesDialect;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ToolShapesTest {
    private static final String PATCH = "*** Begin Patch\n*** Add File: a.txt\n+hi\n*** End Patch";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("deepseek");
    private final Api api = bridge.start("deepseek").asCodex();

    static Stream<String> waysToSendAPatch() {
        return Stream.of(
                object("{}").put("input", PATCH).toString(),
                object("{}").put("patch", PATCH).toString(),
                PATCH);
    }

    @ParameterizedTest
    @MethodSource("waysToSendAPatch")
    void applyPatchIsOfferedAsAFunctionAndReturnsAsACustomCall(String arguments) {
        provider.then(Move.calls(new Move.Call("apply_patch", arguments)));
        Answer answer = api.post(
                requestWith(
                        "{tools: [{type: 'custom', name: 'apply_patch', format: {type: 'grammar', syntax: 'lark', definition: 'start: x'}}]}"));
        JsonNode offered = provider.last().at("/tools/0/function");
        assertThat(offered.at("/parameters/properties/input/type").asText()).isEqualTo("string");
        assertThat(offered.get("description").asText()).contains("*** Update File:", "@@");
        assertThat(each(answer.items("custom_tool_call"), "/input")).containsExactly(PATCH);
    }

    @Test
    void namespacedToolsReturnByLookUpEvenWhenTheirFlatNamesCollide() {
        provider.always(view -> Move.calls(
                view.tools.stream().map(name -> new Move.Call(name, "{}")).toArray(Move.Call[]::new)));
        Answer answer = api.post(
                requestWith(
                        "{tools: [{type: 'namespace', name: 'mcp__a', tools: [{type: 'function', name: 'b__c'}]},"
                                + " {type: 'namespace', name: 'mcp__a__b', tools: [{type: 'function', name: 'c'}]}, {type: 'namespace', name: 'functions', tools: [{type: 'function', name: '9 d.e'}]}]}"));
        assertThat(each(answer.items("function_call"), "/namespace"))
                .containsExactly("mcp__a", "mcp__a__b", "functions");
        assertThat(each(answer.items("function_call"), "/name")).containsExactly("b__c", "c", "9 d.e");
    }

    @Test
    void longNamesGetDistinctStableAliasesThatHistoryUsesToo() {
        String name = "x".repeat(40);
        ObjectNode request = requestWith(
                "{tools: [{type: 'namespace', name: 'mcp__" + name + "', tools: [{type: 'function', name: 'a" + name
                        + "'}, {type: 'function', name: 'b" + name + "'}]}]}");
        provider.always(view -> Move.calling(view.tools.get(1), "{}"));
        Answer first = api.post(request);
        assertThat(first.at("/output/0/name")).isEqualTo("b" + name);
        bridge.start("deepseek").post(first.replayedAfter(request));
        assertThat(provider.lastView().tools).hasSize(2).isEqualTo(provider.views.get(0).tools);
        assertThat(provider.last().at("/messages/1/tool_calls/0/function/name").asText())
                .isEqualTo(provider.lastView().tools.get(1));
    }

    @Test
    void toolsDeclaredInTheInputAreOfferedAndTheLatestDefinitionWins() {
        String declared =
                "{type: 'additional_tools', role: 'developer', tools: [{type: 'function', name: 'g', description: '%s'}]}";
        api.post(request(
                        json(declared.formatted("old")),
                        user("go"),
                        json("{type: 'novel_item'}"),
                        json(declared.formatted("new")))
                .without("tools"));
        assertThat(each(provider.last().get("tools"), "/function/description")).containsExactly("new");
        assertThat(provider.last().get("messages")).hasSize(1);
        bridge.awaitLog("item:novel_item");
    }

    @Test
    void toolSearchReturnsAsItsOwnItemAndItsFindsAreDescribed() {
        provider.then(Move.calling("tool_search", "{query: 'echo'}"));
        ObjectNode request =
                requestWith("{tools: [{type: 'tool_search', execution: 'client', parameters: {type: 'object'}}]}");
        Answer first = api.post(request);
        assertThat(List.of(
                        first.at("/output/0/type"),
                        first.at("/output/0/execution"),
                        first.at("/output/0/arguments/query")))
                .containsExactly("tool_search_call", "client", "echo");
        api.post(request.set(
                "input",
                list(
                        user("go"),
                        first.items("tool_search_call").get(0),
                        object(
                                        "{type: 'tool_search_output', tools: [{type: 'namespace', name: 'mcp__x', tools: [{type: 'function', name: 'echo'}]}]}")
                                .put("call_id", first.at("/output/0/call_id")))));
        assertThat(provider.lastView().tools).containsExactly("tool_search", "call_listed_tool");
        assertThat(provider.lastView().lastResult()).contains("mcp__x__echo");
    }

    @Test
    void withNoToolsTheChoiceAndTheParallelSwitchAreLeftOut() {
        assertThat(api.post(requestWith("{tools: [], tool_choice: 'auto', parallel_tool_calls: false}"))
                        .text())
                .isEqualTo("ok");
        assertThat(provider.last().fieldNames())
                .toIterable()
                .doesNotContain("tools", "tool_choice", "parallel_tool_calls");
    }

    @Test
    void theEncryptedKeywordGoesButAPropertyOfThatNameStays() {
        api.post(
                requestWith(
                        "{tools: [{type: 'function', name: 'f', parameters: {properties: {encrypted: {type: 'string', encrypted: true}}}}]}"));
        assertThat(provider.last().at("/tools/0/function/parameters"))
                .isEqualTo(json("{type: 'object', properties: {encrypted: {type: 'string'}}}"));
    }

    @Test
    void codexsOwnToolsGetWholeNumbersWhole() {
        String written = "{\"cmd\":\"2.0\",\"yield_time_ms\":1000.0}";
        provider.then(Move.calls(new Move.Call("exec_command", written)), Move.calls(new Move.Call("f", written)));
        assertThat(api.post(codexRequest()).at("/output/0/arguments")).isEqualTo(written.replace("1000.0", "1000"));
        assertThat(api.post(request()).at("/output/0/arguments")).isEqualTo(written);
    }

    @Test
    void hostedToolsAreLeftOutAndLoggedUnlessTheyAreListed() {
        ObjectNode request = requestWith(
                "{tools: [{type: 'function', name: 'f'}, {type: 'custom', name: 'c'}, {type: 'web_search', depth: 2}]}");
        api.post(request);
        assertThat(provider.lastView().tools).containsExactly("f", "c");
        bridge.awaitLog("tool:web_search");

        bridge.folder.write("config.toml", "server.tool_types = ['function', 'web_search']");
        bridge.start("deepseek").post(request);
        assertThat(provider.last().get("tools")).hasSize(2).endsWith(json("{type: 'web_search', depth: 2}"));
    }

    @Test
    void aRelayGetsNoToolOfAnotherTypeWhereverItIsDeclared() {
        Provider provider = bridge.provider("relay", "", new Provider(OtherResponsesDialect.lenient(null)));
        bridge.folder.write("config.toml", "server.tool_types = ['function', 'namespace']");
        String tools =
                "tools: [{type: 'mcp', server_label: 'barred'}, {type: 'namespace', name: 'barred_whole', tools: [{type: 'custom', name: 'c'}]},"
                        + " {type: 'namespace', name: 'n', tools: [{type: 'custom', name: 'barred'}, {type: 'function', name: 'kept', parameters: {}}]}]";

        bridge.start("relay")
                .post(requestWith("{" + tools + ", input: [{type: 'additional_tools', role: 'developer', " + tools
                        + "}, {type: 'additional_tools', id: 'barred', tools: [{type: 'mcp'}]}, {type: 'tool_search_output', call_id: 's', "
                        + tools + "}, 'go']}"));

        assertThat(provider.last().toString()).doesNotContain("barred");
        assertThat(provider.last().findValuesAsText("name")).containsExactly("n", "kept", "n", "kept", "n", "kept");
    }
}
