package codexbridge.mend;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrintedCallsTest {
    private static int startIn(String text) {
        return PrintedCalls.startIn(text, Set.of("exec_command", "apply_patch")::contains)
                .orElse(-1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<｜DSML｜tool_calls><｜DSML｜invoke name=\"exec_command\"></｜DSML｜invoke></｜DSML｜tool_calls>",
                "<｜tool▁calls▁begin｜><｜tool▁call▁begin｜>exec_command<｜tool▁sep｜>{}<｜tool▁call▁end｜><｜tool▁calls▁end｜>",
                "<tool_call>\n{\"name\": \"exec_command\", \"arguments\": {\"cmd\": \"echo `date`.\"}}\n</tool_call>\n",
                "<tool_call>exec_command<arg_key>cmd</arg_key><arg_value>ls</arg_value></tool_call>",
                "<function=exec_command>\n<parameter=cmd>\nls\n</parameter>\n</function>\n</tool_call>",
                "<|tool_calls_section_begin|><|tool_call_begin|>functions.exec_command:0<|tool_call_argument_begin|>{}<|tool_call_end|><|tool_calls_section_end|>",
                "<minimax:tool_call>\n<invoke name=\"exec_command\"></invoke>\n</minimax:tool_call>",
                "[TOOL_CALLS]exec_command[ARGS]{\"cmd\": \"ls\"}",
                "<|python_tag|>{\"name\": \"exec_command\", \"parameters\": {}}",
                "<|channel|>commentary to=functions.exec_command <|constrain|>json<|message|>{}<|call|>",
                "<|tool_call>call:exec_command{cmd:<|\"|>ls<|\"|>}<tool_call|>",
                "{\"name\": \"exec_command\", \"arguments\": {\"cmd\": \"ls\"}}",
                "<exec_command>\n<cmd>ls</cmd>\n</exec_command>",
                "exec_command({\"cmd\": \"ls\"})",
                "print(default_api.exec_command(cmd='ls'))",
                "*** Begin Patch\n*** Add File: x\n+1\n*** End Patch"
            })
    void aCallAtTheEndIsFoundWhereItBegins(String call) {
        assertThat(startIn(call)).isZero();
        assertThat(startIn("I will use `ls`.\n" + call)).isEqualTo("I will use `ls`.\n".length());
    }

    @Test
    void soAreSeveral() {
        String call = "<tool_call>exec_command</tool_call>\n";
        assertThat(startIn("Not " + call + "but\n" + call + call)).isEqualTo(("Not " + call + "but\n").length());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<tool_call>{\"name\": \"open_the_door\", \"arguments\": {}}</tool_call>",
                "```tool_code\nprint(default_api.exec_command(cmd='ls'))\n```",
                "```json\n{\"name\": \"shell\", \"arguments\": {}}\n```",
                "```\n*** Begin Patch\n*** Add File: x\n+1\n*** End Patch\n```"
            })
    void aTextThatIsOnlyACallMayBeFencedOrNameAnyTool(String text) {
        assertThat(startIn(text)).isZero();
    }

    @Test
    void anotherAgentsToolCountsToo() {
        assertThat(startIn("Now:\n<tool_call>{\"name\": \"shell\", \"arguments\": {}}</tool_call>"))
                .isEqualTo(5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Qwen prints <tool_call>{\"name\": \"exec_command\", \"arguments\": {}}</tool_call> when its parser is off.",
                "It prints <tool_call>{}</tool_call> and then returns List<String>",
                "The tag is `<tool_call>{}</tool_call>`",
                "The parser looks for <tool_call>",
                "<｜｜DSML｜｜invoke name=\"exec_command\">",
                "<tool_call>{\"name\": \"exec_command\", \"arguments\": {\"cmd\": \"l",
                "It has this form:\n<function_calls>\n<invoke name=\"x\"></invoke>\n</function_calls>",
                "Mistral prints [TOOL_CALLS] before apply_patch, which we strip (see cache.py)",
                "Ours reads from <tool_call> to find apply_patch, up to </tool_call>",
                "```sh\nls -l\n```",
                "It printed <function total at 0x7f3a> for exec_command. Fixed in [app.py](app.py:3)",
                "It sends:\n\n    <tool_call>{\"name\": \"exec_command\", \"arguments\": {}}</tool_call>",
                "It sends:\n~~~\n<tool_call>{\"name\": \"exec_command\", \"arguments\": {}}</tool_call>",
                "````\n```\n<tool_call>exec_command</tool_call>",
                "<pre><code><tool_call>exec_command</tool_call></code></pre>",
                "<blockquote>\n<tool_call>exec_command</tool_call>\n</blockquote>",
                "It said:\n> <tool_call>exec_command</tool_call>",
                "<tool_call>exec_command</tool_call> is what closes the <b>turn</b>",
                "exec_command(cmd='ls') lists them (see above)",
                "It handles <tool_call> tags (see the test)",
                "The format is:\n```xml\n<tool_call>\n{\"name\": \"exec_command\", \"arguments\": {}}\n</tool_call>\n```",
                "```xml\n<tool_call>{\"name\": \"get_weather\", \"arguments\": {}}</tool_call>\n```",
                "Here is the patch:\n```\n*** Begin Patch\n*** Add File: x\n+1\n*** End Patch\n```",
                "{\"name\": \"left-pad\", \"arguments\": {}}",
                "<html>\n<body>Hi</body>\n</html>",
                "Call it as\nmain(argc=1)",
                "```",
                ""
            })
    void aTextThatShowsOrMentionsOneHasNone(String text) {
        assertThat(startIn(text)).isEqualTo(-1);
    }
}
