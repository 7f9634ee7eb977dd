package codexbridge.e2e.recovery;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.mend.Hint;
import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults after which the real Codex would report success with the task undone, or never get on. */
class SilentFaultsIT {
    private static final String RUN = "run --provider custom -- exec -s " + Host.WRITING;
    private static final String MARKUP =
            "<｜DSML｜tool_calls><｜DSML｜invoke name=\"exec_command\">touch ran</｜DSML｜invoke></｜DSML｜tool_calls>";
    private static final Move OVERFLOW = Move.error(500, "Context size has been exceeded.");

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider provider = machine.provider("custom", "models.m.context_window = 128000");

    private static String call(String arguments) {
        return "{delta: {tool_calls: [{index: 0, id: 'a', function: {name: 'exec_command', arguments: "
                + TextNode.valueOf(arguments) + "}}]}}";
    }

    static Stream<Arguments> slips() {
        String stop = "{delta: {}, finish_reason: 'stop'}";
        return Stream.of(
                Arguments.of(
                        List.of(Move.onlyThinking("Hm."), Move.onlyThinking(""), Move.say("Done.")),
                        "Done.",
                        "mended: empty-answer 2"),
                Arguments.of(List.of(Move.say(MARKUP), Move.say("Done.")), "Done.", "mended: call-markup-in-text 1"),
                Arguments.of(
                        List.of(Move.stream(choices(
                                "{delta: {content: 'Do not'}}",
                                "{delta: {reasoning_content: '.'}}",
                                "{delta: {content: ' deploy this.'}}",
                                stop))),
                        "Do not deploy this.",
                        "2 requests"),
                Arguments.of(
                        List.of(Move.stream(
                                choices("{delta: {content: 'They want one word.\\n</think>\\nfinished'}}", stop))),
                        "finished",
                        "mended: think-tag 1"),
                Arguments.of(
                        List.of(Move.stream(
                                "data: {\"choices\":[{\"delta\":{\"content\":\"the answer \\ud83d is 42\"}}]}\n\n"
                                        + choices(stop))),
                        "the answer \uFFFD is 42",
                        "2 requests"),
                Arguments.of(
                        List.of(
                                Move.stream(choices(call("{\"cmd\":\"touch ran"))),
                                Move.stream(choices("{delta: {content: 'Half'}, finish_reason: 'aborted'}")),
                                Move.say("Done.")),
                        "Done.",
                        "4 requests"),
                Arguments.of(List.of(Move.error(429, "Busy"), Move.say("Done.")), "Done.", "3 requests"));
    }

    @ParameterizedTest
    @MethodSource("slips")
    void theRightAnswerComesOut(List<Move> replies, String answer, String summary) {
        provider.then(Move.calls(Move.shell("true"))).then(replies.toArray(Move[]::new));
        Machine.Outcome outcome = machine.bridge(RUN, "Work").succeeded();
        assertThat(outcome.out()).isEqualTo(answer + "\n");
        assertThat(outcome.err()).contains(summary);
        assertThat(machine.home.resolve("project/ran")).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", MARKUP})
    void aModelThatNeverAnswersFailsTheLaunch(String text) {
        provider.then(new Move.Say("", "I will do it now.", List.of(Move.shell("true"))))
                .always(view -> Move.say(text));
        Machine.Outcome outcome = machine.bridge(RUN, "Work");
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err()).contains("though it was asked three times", "4 requests, 400 tokens in");
        assertThat(machine.home.resolve("project/ran")).doesNotExist();
    }

    @Test
    void aCallThatIsSentTwiceRunsOnce() {
        String whole = call("{\"cmd\":\"echo ran >> log\"}");
        provider.then(Move.stream(choices(whole, whole, "{delta: {}, finish_reason: 'tool_calls'}")));
        machine.bridge(RUN, "Work").succeeded();
        assertThat(machine.home.read("project/log")).isEqualTo("ran\n");
    }

    @Test
    void aDiffIsNotAppliedAndTheModelIsToldWhatCodexWouldNotSay() {
        String twins = "def a():\n    return 1\ndef b():\n    return 1\n";
        machine.home.write("project/a.py", twins);
        List<Move.Call> calls = Stream.of(
                        "--- a/a.py|+++ b/a.py|@@ -4 +4 @@|-    return 1|+    return 2",
                        "*** Begin Patch|*** Update File: a.py|@@ -4 +4 @@|-    return 1|+    return 2|*** End Patch",
                        "--- /dev/null|+++ b/a.py|@@ -0,0 +1 @@|+gone",
                        "*** Add File: a.py",
                        "*** Begin Patch\\n*** Delete File: a.py\\n*** End Patch",
                        "*** Begin Patch|*** Update File: a.py|*** Move to: b.py|*** End Patch",
                        "*** Begin Patch|*** Delete File: a.py|*** Add File: a.py|+1|*** End Patch",
                        "*** Begin Patch|*** Update File: a.py|@@ def b|-    return 1|*** End Patch",
                        "*** Begin Patch|*** Update File: a.py|@@|-    return 3|*** End Patch",
                        "*** Begin Patch|*** Add File: n.txt|+1|2|*** End Patch",
                        "{\"workdir\":\"sub\",\"patch\":\"*** Begin Patch\\n*** Delete File: a.py\\n*** End Patch\"}",
                        "*** Begin Patch|*** Add File: `q`|+1|*** End Patch",
                        "*** Begin Patch|*** Update File: a.py|@@ def a():|+# new|*** End Patch")
                .map(patch -> new Move.Call(
                        "apply_patch",
                        object("{}").put("input", patch.replace('|', '\n')).toString()))
                .toList();
        provider.then(
                new Move.Say("", "", calls),
                Move.calls(
                        new Move.Call("bash", "{}"), new Move.Call("write_file", "{}"), new Move.Call("frob", "{}")));
        Machine.Outcome outcome = machine.bridge(RUN, "Work").succeeded();
        assertThat(machine.home.read("project/a.py")).isEqualTo(twins + "# new\n");
        assertThat(provider.lastView().results).hasSize(16).allMatch(result -> result.contains("\n\nHint: "));
        assertThat(outcome.err()).contains("hint-unified-diff 3");
        assertThat(EnumSet.complementOf(EnumSet.of(Hint.SEARCH_FIRST)))
                .allSatisfy(hint -> assertThat(outcome.err()).contains(hint.label()));
        assertThat(machine.inProcess("usage --json").out()).contains("\"hint-added-at-end\":1");
    }

    @Test
    void markupNeverReplacesTheWorkDone() {
        provider.then(Move.calls(Move.shell("echo precious")), OVERFLOW).always(view -> Move.say(MARKUP));
        Machine.Outcome failed = machine.bridge(RUN, "Work");
        assertThat(failed.status()).isEqualTo(1);
        assertThat(failed.err()).contains("the model wrote no summary");

        provider.then(Move.say(MARKUP), Move.say("The summary.")).always(view -> Move.say("Done."));
        int before = provider.views.size();
        assertThat(machine.bridge(RUN + " resume --last", "Go on").succeeded().out())
                .isEqualTo("Done.\n");
        assertThat(provider.views.get(before).results.toString()).contains("precious");
        assertThat(provider.last().toString()).contains("The summary.").doesNotContain("DSML");
    }

    @Test
    void anAnswerThatFillsTheWindowCompactsAndGoesOn() {
        provider.then(
                Move.stream(sse(
                        "{choices: [{delta: {reasoning_content: 'Hm'}, finish_reason: 'length'}], usage: {prompt_tokens: 100000, completion_tokens: 28000}}",
                        "[DONE]")),
                Move.say("The summary."),
                Move.say("Done."));
        assertThat(machine.bridge(RUN, "Work").succeeded().out()).isEqualTo("Done.\n");
    }

    @Test
    void replayedThinkingIsNotCountedTwice() {
        String usage = "usage: {prompt_tokens: 85120, completion_tokens: 10}}";
        provider.then(Move.stream(sse("{choices: [{delta: {reasoning_content: '" + "abc ".repeat(80_000)
                + "', content: 'One.'}, finish_reason: 'stop'}], " + usage)));
        provider.always(view -> Move.stream(sse("{choices: ["
                + (view.endsInResult
                        ? "{delta: {content: 'Done.'}"
                        : call("{\"cmd\":\"true\"}").replaceFirst("}$", "")) + ", finish_reason: 'stop'}], " + usage)));

        machine.bridge(RUN, "First").succeeded();
        machine.bridge(RUN + " resume --last", "Second").succeeded();
        machine.bridge(RUN + " resume --last", "Third").succeeded();

        assertThat(provider.views).hasSize(5).noneMatch(View::asksForSummary);
    }
}
