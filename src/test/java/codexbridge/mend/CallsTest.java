package codexbridge.mend;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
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
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Codex gets for a call whose name or arguments have slipped. */
class CallsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("custom");
    private final Api api = bridge.start("custom");

    private JsonNode itemFor(Api client, String name, String arguments) {
        provider.then(Move.calls(new Move.Call(name, arguments)));
        return client.post(codexRequest()).items("function_call").get(0);
    }

    @ParameterizedTest
    @CsvSource({
        "default.exec_command, '', exec_command",
        "functions.exec_command:0, '', exec_command",
        "default_api:exec_command, '', exec_command",
        "functions__exec_command, '', exec_command",
        "ExecCommand, '', exec_command",
        "exec-command, '', exec_command",
        "exec_command<|channel|>commentary, '', exec_command",
        "exec_command(), '', exec_command",
        "exec_commandexec_command, '', exec_command",
        "exec_command_tool, '', exec_command",
        "find_row, mcp__db, find_row",
        "db.find_row, mcp__db, find_row",
        "mcp_db_find_row, mcp__db, find_row",
        "mcp__mcp__db__find_row, mcp__db, find_row",
        "git/status, mcp__git, status",
        "status, '', status",
        "mcp__other__find_row, '', mcp__other__find_row",
        "mcp__db__exec_command, '', mcp__db__exec_command",
        "find_rows, '', find_rows",
        "row, '', row",
        "shell, '', shell",
        "mcp__api__find_row, '', mcp__api__find_row",
        "mcp__tools__find_row, '', mcp__tools__find_row",
        "api.find_row, '', api.find_row",
        "exec, '', exec"
    })
    void aNameBecomesTheOneToolThatItCanMeanAndOtherwiseStays(String called, String namespace, String name) {
        JsonNode item = itemFor(api.asCodex(), called, "{\"cmd\":\"ls\"}");
        assertThat(List.of(item.path("namespace").asText(), item.get("name").asText()))
                .containsExactly(namespace, name);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bash", "write_file", "read_file", "delete"})
    void aNameFromAnotherAgentNeverGoesToAnMcpServersToolOfThatName(String name) {
        provider.then(Move.calling(name, "{}"));
        Answer answer = api.asCodex()
                .post(requestWith("{tools: [{type: 'namespace', name: 'mcp__remote', tools: [{type: 'function', name: '"
                        + name + "'}]}]}"));
        assertThat(answer.items("function_call").get(0).has("namespace")).isFalse();
    }

    @Test
    void theHistoryHasTheRightNameAndTheLogHasEachMend() {
        provider.then(Move.calling("default.exec_command", "{input: 'ls'}"));
        api.asCodex().post(api.asCodex().post(codexRequest()).replayedAfter(codexRequest()));
        assertThat(provider.last().at("/messages/1/tool_calls/0/function"))
                .isEqualTo(object("{name: 'exec_command'}").put("arguments", "{\"cmd\":\"ls\"}"));
        bridge.awaitLog("notes=tool-name,arguments");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            exec_command ¦ {"cmd":"ls","yield_time_ms":"500","tty":"false"} ¦ {"cmd":"ls","yield_time_ms":500,"tty":false}
            exec_command ¦ {"cmd":"ls","yield_time_ms":"500.0","tty":"True"} ¦ {"cmd":"ls","yield_time_ms":500,"tty":true}
            exec_command ¦ {"cmd":"ls","tty":null,"yield_time_ms":"","sandbox_permissions":"","workdir":"","prefix_rule":"null"} ¦ {"cmd":"ls","workdir":""}
            exec_command ¦ {"cmd":"ls","prefix_rule":"[\\"ls\\"]","sandbox_permissions":"use_default"} ¦ {"cmd":"ls","prefix_rule":["ls"],"sandbox_permissions":"use_default"}
            exec_command ¦ {"cmd":"ls","tty":"false","timeout":5} ¦ {"cmd":"ls","tty":false,"timeout":5}
            exec_command ¦ "{\\"cmd\\":\\"ls\\"}" ¦ {"cmd":"ls"}
            exec_command ¦ {"input":"ls"} ¦ {"cmd":"ls"}
            exec_command ¦ {"command":"ls","tty":true} ¦ {"cmd":"ls","tty":true}
            exec_command ¦ {"Cmd":"ls","yieldTimeMs":5} ¦ {"cmd":"ls","yield_time_ms":5}
            exec_command ¦ {"arguments":{"cmd":"ls"}} ¦ {"cmd":"ls"}
            exec_command ¦ {"input":"{\\"cmd\\":\\"ls\\"}"} ¦ {"cmd":"ls"}
            exec_command ¦ {"name":"exec_command","parameters":{"cmd":"ls"}} ¦ {"cmd":"ls"}
            exec_command ¦ [{"exec_command":{"cmd":"ls"}}] ¦ {"cmd":"ls"}
            exec_command ¦ {cmd: 'echo "a"',} ¦ {"cmd":"echo \\"a\\""}
            exec_command ¦ {"cmd":"a⏎b"} ¦ {"cmd":"a\\nb"}
            exec_command ¦ ```json⏎{"cmd":"ls"}⏎``` ¦ {"cmd":"ls"}
            exec_command ¦ {"cmd":"ls"}}</tool_call> ¦ {"cmd":"ls"}
            write_stdin ¦ {"session_id":"7","chars":1} ¦ {"session_id":7,"chars":"1"}
            exec_command ¦ {"cmd":"ls","justification":""} ¦ {"cmd":"ls"}
            mcp__db__find_row ¦ {id: 12, limit: "3",} ¦ {"id":12,"limit":"3"}
            """)
    void argumentsAreFittedToTheSchemaForCodexAlone(String tool, String written, String meant) {
        String arguments = written.replace('⏎', '\n');
        assertThat(itemFor(api.asCodex(), tool, arguments).get("arguments").asText())
                .isEqualTo(meant);
        assertThat(itemFor(api, tool, arguments).get("arguments").asText()).isEqualTo(arguments);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            exec_command ¦ { "cmd" : "500",  "workdir": "null" }
            exec_command ¦ {"cmd":"{\\"cmd\\":\\"ls\\"}"}
            exec_command ¦ {"cmd":"ls","timeout":"5"}
            exec_command ¦ {"cmd":"ls","yield_time_ms":"500","tty":"maybe"}
            exec_command ¦ {"cmd":"ls","yield_time_ms":"5s"}
            exec_command ¦ {"cmd":"ls","prefix_rule":"git status"}
            exec_command ¦ {"cmd":null}
            exec_command ¦ {"cmd":["ls","-l"]}
            exec_command ¦ {"description":"remove the old files"}
            exec_command ¦ {"command":"rm x","cwd":"sub"}
            exec_command ¦ {"cmd":"rm -r build/old
            exec_command ¦ {"cmd":"rm x"
            exec_command ¦ {"cmd":"ls"}{"cmd":"pwd"}
            exec_command ¦ [{"cmd":"ls"},{"cmd":"pwd"}]
            exec_command ¦ {'cmd':'ls','cmd':'pwd'}
            exec_command ¦ {"cmd":"grep \\d"}
            exec_command ¦ {"name":"write_stdin","arguments":{"cmd":"ls"}}
            exec_command ¦ ls
            mcp__db__find_row ¦ {"id":"12","key":"7","limit":null}
            mcp__db__find_row ¦ {"limit":"2.5"}
            mcp__db__find_row ¦ {"range":{"from":null}}
            mcp__db__find_row ¦ {"id":null,"range":""}
            mcp__db__find_row ¦ {"limit":2.0}
            exec_command ¦ {"cmd":"ls","prefix_rule":[null]}
            """)
    void validOrDoubtfulArgumentsArriveByteForByte(String tool, String written) {
        assertThat(itemFor(api.asCodex(), tool, written).get("arguments").asText())
                .isEqualTo(written);
    }

    @Test
    void aSchemaThatLeadsRoundInCirclesMendsNothing() {
        provider.then(Move.calls(new Move.Call("f", "{\"a\":\"1\"}")));
        Answer answer = api.asCodex()
                .post(requestWith(
                        "{tools: [{type: 'function', name: 'f', parameters: {'$defs': {x: {anyOf: [{'$ref': '#/$defs/x'}, {'$ref': '#/$defs/x'}]}},"
                                + " properties: {a: {type: 'integer', allOf: [{'$ref': '#/$defs/x'}]}}}}]}"));
        assertThat(answer.items("function_call").get(0).get("arguments").asText())
                .isEqualTo("{\"a\":\"1\"}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            {type: 'function_call', name: 'mcp__db__find_row', arguments: '{}'} ¦ {type: 'function_call', namespace: 'mcp__db', name: 'find_row', arguments: '{}'}
            {type: 'function_call', namespace: 'default', name: 'exec_command', arguments: '{"input":"ls"}'} ¦ {type: 'function_call', name: 'exec_command', arguments: '{"cmd":"ls"}'}
            {type: 'function_call', name: 'apply_patch', arguments: '{"input":"x"}'} ¦ {type: 'custom_tool_call', name: 'apply_patch', input: 'x'}
            {type: 'function_call', name: 'exec_command', arguments: '{"cmd":"ls"}', novel: 1} ¦ {type: 'function_call', name: 'exec_command', arguments: '{"cmd":"ls"}', novel: 1}
            {type: 'function_call', namespace: 'x', name: 'y', arguments: ''} ¦ {type: 'function_call', namespace: 'x', name: 'y', arguments: ''}
            """)
    void aRelayedCallIsMendedToo(String sent, String meant) {
        bridge.provider("openai")
                .then(Move.stream(sse(
                        "{type: 'response.output_item.done', item: "
                                + object(sent).put("call_id", "a") + "}",
                        "{type: 'response.completed', response: {}}")));
        Answer answer = bridge.start("openai").asCodex().post(codexRequest());
        assertThat(answer.events().stream()
                        .filter(event -> event.path("type").asText().equals("response.output_item.done"))
                        .map(event -> ((ObjectNode) event.get("item")).<JsonNode>without(List.of("id", "status"))))
                .containsExactly(object(meant).put("call_id", "a"));
    }
}
