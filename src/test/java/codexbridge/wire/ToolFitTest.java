package codexbridge.wire;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.requestWith;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tools that a provider would refuse as they are. */
class ToolFitTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private static ObjectNode withSchema(String schema) {
        return requestWith("{tools: [{type: 'function', name: 'f', parameters: " + schema + "}]}");
    }

    static Stream<Arguments> awkwardSchemas() {
        return Stream.of("kimi", "llamacpp")
                .flatMap(name -> Stream.of(
                        Arguments.of(
                                name,
                                "{'$defs': {S: {type: 'string'}}, properties: {a: {type: 'string', '$ref': '#/$defs/S'}}}",
                                "{'$ref': '#/$defs/S'}"),
                        Arguments.of(
                                name,
                                "{properties: {a: {description: 'D', '$ref': '#/components/schemas/X'}}}",
                                "{description: 'D'}"),
                        Arguments.of(name, "{properties: {a: {type: 'string', enum: []}}}", "{type: 'string'}"),
                        Arguments.of(
                                name,
                                "{properties: {a: {type: 'string', enum: [1, 2]}}}",
                                "{type: 'integer', enum: [1, 2]}"),
                        Arguments.of(name, "{properties: {a: {type: 'array'}}}", "{type: 'array', items: {}}"),
                        Arguments.of(name, "{properties: {a: true}}", "{}"),
                        Arguments.of(name, "{required: ['a']}", "{}"),
                        Arguments.of(
                                name,
                                "{properties: {a: {properties: {b: {}}, anyOf: [{required: ['b']}]}}}",
                                "{properties: {b: {}}}")));
    }

    @ParameterizedTest
    @MethodSource("awkwardSchemas")
    void aSchemaIsFittedByTheProfile(String name, String schema, String property) {
        Provider provider = bridge.provider(name);
        bridge.start(name).post(withSchema(schema));
        assertThat(provider.refusals).isEmpty();
        assertThat(provider.last().at("/tools/0/function/parameters/properties/a"))
                .isEqualTo(json(property));
    }

    @Test
    void aReferenceElsewhereKeepsItsMeaningAfterAnUnknownServerHasRefusedIt() {
        Provider provider = bridge.provider("llamacpp");
        bridge.folder.write("profiles/custom.toml", provider.profile("custom"));
        Api api = bridge.start("custom");
        String schema =
                "{definitions: {Node: {type: 'object', properties: {size: {type: 'integer'}, next: {'$ref': '#/definitions/Node'}}}}, properties: {a: {'$ref': '#/definitions/Node'}}}";

        assertThat(List.of(
                        api.post(withSchema(schema)).text(),
                        api.post(withSchema(schema)).text()))
                .containsOnly("ok");

        JsonNode sent = provider.last().at("/tools/0/function/parameters");
        assertThat(sent.at(sent.at("/properties/a/$ref").asText().substring(1) + "/properties/size/type")
                        .asText())
                .isEqualTo("integer");
        // Looser schemas are a loss, so the second request began with its own.
        assertThat(provider.refusals).hasSize(2);
    }

    @Test
    void aPlainSchemaIsLeftAlone() {
        Provider provider = bridge.provider("kimi");
        String schema =
                "{type: 'object', required: ['enum'], '$defs': {S: {type: 'number', enum: [1, 2.5]}}, properties: {enum: {'$ref': '#/$defs/S'}, items: {type: 'array', items: {type: 'string'}}}}";
        bridge.start("kimi").post(withSchema(schema));
        assertThat(provider.last().at("/tools/0/function/parameters")).isEqualTo(json(schema));
    }

    @ParameterizedTest
    @ValueSource(ints = {30, 600})
    void taggedBranchesAtTheRootBecomeOneFlatList(int count) {
        Provider provider = bridge.provider("deepseek");
        String branches = IntStream.range(0, count)
                .mapToObj(n -> "{properties: {kind: {enum: ['k" + n
                        + "']}, id: {type: 'string'}}}, {'$ref': '#/$defs/Shared'}")
                .collect(joining(","));
        bridge.start("deepseek")
                .post(withSchema(
                        "{'$defs': {Shared: {oneOf: [{'$ref': '#/$defs/Shared'}, {properties: {id: {type: 'integer'}}}]}}, oneOf: ["
                                + branches + "]}"));

        JsonNode properties = provider.last().at("/tools/0/function/parameters/properties");
        assertThat(each(properties.at("/kind/anyOf"), "/enum/0"))
                .isEqualTo(IntStream.range(0, count).mapToObj(n -> "k" + n).toList());
        assertThat(properties.get("id")).isEqualTo(json("{anyOf: [{type: 'string'}, {type: 'integer'}]}"));
    }

    @Test
    void aParameterThatClaudeRefusesIsRenamedThereAndBack() {
        Provider claude = bridge.provider("anthropic");
        claude.then(new Move.Say("Hm.", "", List.of(new Move.Call("f", "{\"_top\":1,\"ids__\":{\"$x\":2}}"))));
        Api api = bridge.start("anthropic");
        ObjectNode request = withSchema(
                "{required: ['$top'], properties: {'$top': {}, 'ids[]': {}, '$a': {}, '@a': {}, '#b': {}, '_b': {}}}");

        Answer answer = api.post(request);
        api.post(answer.replayedAfter(request));

        assertThat(claude.refusals).isEmpty();
        assertThat(answer.items("function_call").get(0).get("arguments").asText())
                .isEqualTo("{\"$top\":1,\"ids[]\":{\"$x\":2}}");
        assertThat(claude.last().at("/tools/0/input_schema/properties")).hasSize(6);
        assertThat(claude.last().at("/tools/0/input_schema/required/0").asText())
                .isEqualTo("_top");
        assertThat(claude.last().at("/messages/1/content/1/input")).isEqualTo(json("{_top: 1, ids__: {'$x': 2}}"));
    }

    private static ObjectNode withMcpTools(int count) {
        String tools = IntStream.range(0, count)
                .mapToObj(n -> "{type: 'function', name: 't" + n + "', description: 'Does " + n + ".'}")
                .collect(joining(","));
        return requestWith("{tools: [{type: 'namespace', name: 'mcp__big', tools: [" + tools
                + "]}, {type: 'function', name: 'f'}]}");
    }

    @ParameterizedTest
    @CsvSource({"groq, 0", "custom, 1"})
    void toolsBeyondTheLimitCanStillBeCalled(String name, int refusals) {
        Provider groq = bridge.provider("groq")
                .then(Move.calling("call_listed_tool", "{name: 'mcp__big__t139', arguments: {n: 1}}"));
        bridge.folder.write("profiles/custom.toml", groq.profile("custom") + "chat.reasoning_path = 'reasoning'");
        Api codex = bridge.start(name).asCodex();

        Answer answer = codex.post(withMcpTools(140));
        codex.post(answer.replayedAfter(withMcpTools(140)));

        assertThat(groq.refusals).hasSize(refusals);
        assertThat(groq.lastView().tools).hasSize(128).contains("f");
        assertThat(groq.lastView().system).contains("mcp__big__t139\nDoes 139.");
        assertThat(List.of("namespace", "name", "arguments"))
                .map(field -> answer.items("function_call").get(0).get(field).asText())
                .containsExactly("mcp__big", "t139", "{\"n\":1}");
        assertThat(groq.last().at("/messages/2/tool_calls/0/function/name").asText())
                .isEqualTo("call_listed_tool");
        bridge.awaitLog("tools-deferred");
    }

    @Test
    void atTheLimitNoneIsDeferred() {
        Provider groq = bridge.provider("groq");
        bridge.start("groq").asCodex().post(withMcpTools(127));
        assertThat(groq.lastView().tools).hasSize(128).doesNotContain("call_listed_tool");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
         {'$ref': '#/definitions/Page%3CUser%3E', definitions: {'Page<User>': {properties: {n: {type: 'integer'}}}}} ¦ /properties/n/type ¦ integer
         {'$ref': '#/definitions/a+b%zz', definitions: {'a+b%zz': {properties: {n: {type: 'integer'}}}}} ¦ /properties/n/type ¦ integer
         {'$ref': '#page', '$defs': {P: {'$anchor': 'page', properties: {n: {type: 'integer'}}}}} ¦ /properties/n/type ¦ integer
         {'$ref': '#/$defs/A/properties/b', '$defs': {A: {properties: {b: {properties: {n: {type: 'integer'}}}}}}} ¦ /properties/n/type ¦ integer
         {'$ref': '#/$defs/M', '$defs': {M: {additionalProperties: {type: 'integer'}}}} ¦ /additionalProperties/type ¦ integer
         {properties: {n: {description: 'd'}}, allOf: [{properties: {n: {type: 'integer'}}}]} ¦ /properties/n/type ¦ integer
         {properties: {a: {}, b: {}}, oneOf: [{required: ['a']}, {required: ['b']}]} ¦ /description ¦ Give the properties of one of these sets: a; b
         """)
    void aRootThatIsMadePlainStillSaysWhatItSaid(String schema, String pointer, String said) {
        Provider provider = bridge.provider("deepseek");
        bridge.start("deepseek").post(withSchema(schema));
        assertThat(provider.last().at("/tools/0/function/parameters" + pointer).asText())
                .isEqualTo(said);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
         {type: 'object', additionalProperties: {type: 'integer'}} ¦ false
         {type: 'object', properties: {free: {type: 'object'}}} ¦ false
         {type: 'object', properties: {a: {type: 'string'}}, additionalProperties: true} ¦ false
         {type: 'object', properties: {a: {type: 'string'}}, required: ['b']} ¦ false
         {allOf: [{properties: {a: {type: 'string'}}}, {properties: {b: {type: 'string'}}}]} ¦ false
         {type: 'object', properties: {a: {type: 'string'}}} ¦ true
         """)
    void claudeGetsAnAnswersSchemaInThePromptIfClosingItWouldForbidAnswers(String schema, boolean enforced) {
        Provider claude = bridge.provider("anthropic");
        bridge.start("anthropic")
                .post(requestWith("{text: {format: {type: 'json_schema', name: 'n', schema: " + schema + "}}}"));
        assertThat(claude.last().at("/output_config/format").isObject()).isEqualTo(enforced);
        assertThat(claude.lastView().system.contains(json(schema).toString())).isEqualTo(!enforced);
    }
}
