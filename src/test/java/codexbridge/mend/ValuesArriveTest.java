package codexbridge.mend;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.requestWith;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A mend never changes a value. */
class ValuesArriveTest {
    private static final List<String> VALUES = List.of(
            "42",
            "\"42\"",
            "2.0",
            "null",
            "\"\"",
            "\"null\"",
            "\"True\"",
            "[\"Ann\",42]",
            "\"[1]\"",
            "{\"a\":\"1\"}",
            "\"ASC\"",
            "\"a\\\\b\"");
    private static final List<String> SCHEMAS = List.of(
            "{type: 'string'}",
            "{type: 'integer'}",
            "{type: 'boolean'}",
            "{type: 'array', items: {type: 'string'}}",
            "{type: 'object'}",
            "{enum: ['asc']}");
    private static final String PATCH = "*** Begin Patch\n*** Add File: x\n+1\n*** End Patch";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "plain"})
    void aToolThatIsNotCodexsOwnGetsTheValuesThatTheModelWrote(String wire) {
        Provider provider = bridge.provider(wire);
        Api codex = bridge.start(wire).asCodex();
        Random random = new Random(3);
        for (int round = 0; round < 120; round++) {
            String name = random.nextBoolean() ? "mcp__db__put" : "an_editors_tool";
            String schema = "{type: 'object', required: ['a'], properties: {a: " + pick(SCHEMAS, random) + ", b: "
                    + pick(SCHEMAS, random) + "}}";
            String written = "{\"a\":" + pick(VALUES, random) + ",\"b\":" + pick(VALUES, random) + "}";
            provider.then(Move.calls(
                    new Move.Call(name, random.nextBoolean() ? written : "{\"arguments\":" + written + "}")));

            Answer answer = codex.post(
                    requestWith("{tools: [{type: 'function', name: '" + name + "', parameters: " + schema + "}]}"));

            assertThat(parse(answer.items("function_call")
                            .get(0)
                            .get("arguments")
                            .asText()))
                    .isEqualTo(parse(written));
        }
    }

    static Stream<Arguments> twoReadings() {
        String quoted = TextNode.valueOf(PATCH).toString();
        String twice = "{\"input\":" + quoted + ",\"input\":" + quoted.replace("x", "y") + "}";
        String bare = "{\"input\":\"" + PATCH.replace("+1", "+r'\\bfoo\\b'") + "\"}";
        return Stream.concat(
                Stream.of(Arguments.of(twice, twice), Arguments.of(bare, bare)),
                Stream.of(
                                "*** Begin Patch\n*** Add File: x\nkept\n-old\n*** End Patch",
                                "*** Begin Patch\\n*** Add File: x\\n+r'\\bfoo\\b'\\n*** End Patch")
                        .map(patch ->
                                Arguments.of(object("{}").put("input", patch).toString(), patch)));
    }

    @ParameterizedTest
    @MethodSource("twoReadings")
    void aPatchWithTwoReadingsIsLeftAloneAndGetsAHint(String arguments, String arrives) {
        bridge.provider("custom").then(Move.calls(new Move.Call("apply_patch", arguments)));

        assertThat(bridge.start("custom")
                        .asCodex()
                        .post(codexRequest())
                        .items("custom_tool_call")
                        .get(0)
                        .get("input")
                        .asText())
                .isEqualTo(arrives);
        assertThat(Hint.of(new Hint.Call(
                        "apply_patch",
                        () -> arrives,
                        "apply_patch verification failed: 'kept' is not a valid hunk header",
                        false)))
                .isPresent();
    }

    private static String pick(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
