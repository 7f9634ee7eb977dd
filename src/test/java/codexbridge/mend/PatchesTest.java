package codexbridge.mend;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Codex gets for a patch that has slipped. In the tables, a bar stands for a line break. */
class PatchesTest {
    private static final String PATCH = "*** Begin Patch\n*** Add File: x\n+1\n*** End Patch";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("custom");
    private final Api codex = bridge.start("custom").asCodex();

    private String inputFor(String arguments) {
        provider.then(Move.calls(new Move.Call("apply_patch", arguments)));
        return codex.post(codexRequest())
                .items("custom_tool_call")
                .get(0)
                .get("input")
                .asText();
    }

    private static String asInput(String text) {
        return object("{}").put("input", text).toString();
    }

    static Stream<String> wrapped() {
        String quoted = TextNode.valueOf(PATCH).toString();
        return Stream.of(
                "{\"command\":[\"apply_patch\"," + quoted + "]}",
                asInput("{\"command\":[\"apply_patch\"," + quoted + "]}"),
                asInput(asInput(PATCH)),
                asInput("```diff\n" + PATCH + "\n```\n"),
                asInput("apply_patch <<'EOF'\n" + PATCH + "\nEOF"),
                asInput(PATCH.replace("\n", "\\n")),
                asInput(PATCH + "\n</parameter>"),
                "{\"input\": \"" + PATCH + "\"}",
                "{\"explanation\":\"Adds x\",\"patch\":" + quoted + "}",
                "{\"name\":\"apply_patch\",\"arguments\":{\"input\":" + quoted + "}}",
                "{\"input\":[\"*** Begin Patch\",\"*** Add File: x\",\"+1\",\"*** End Patch\"]}",
                object("{}")
                        .set("command", list().add("bash").add("-lc").add("apply_patch <<EOF\n" + PATCH + "\nEOF\n"))
                        .toString());
    }

    @ParameterizedTest
    @MethodSource("wrapped")
    void aPatchComesOutOfItsWrapper(String arguments) {
        assertThat(inputFor(arguments)).isEqualTo(PATCH);
        bridge.awaitLog("notes=patch");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            *** Begin Patch ***|*** Add File: n.txt ***|+*** a ***|*** End Patch *** ¦ *** Add File: n.txt|+*** a ***
            *** begin patch|*** Update File: `a`|*** Move to: b ***|@@|-1|+2|*** End of File ***|***End Patch ¦ *** Update File: a|*** Move to: b|@@|-1|+2|*** End of File
            *** Create File: x|+1||+2 ¦ *** Add File: x|+1|+|+2
            *** Begin Patch|*** Add File: x|@@ -0,0 +1 @@|+1|*** End Patch ¦ *** Add File: x|+1
            *** Begin Patch|*** Update File: a|@@ -1,3 +1,3 @@| 1|-2|+3|@@ -9 +9 @@ def f():|-4|+5|*** End Patch ¦ *** Update File: a|@@| 1|-2|+3|@@ def f():|-4|+5
            *** Begin Patch|*** Update File: a|@@ -1,2 +1,2 @@ def f():| def f():|-4|+5|@@|*** End Patch ¦ *** Update File: a|@@| def f():|-4|+5
            *** Begin Patch|*** Update File: a|--- a/a|+++ b/a|@@ @@|-1|+2|*** End Patch ¦ *** Update File: a|@@|-1|+2
            *** Begin Patch|*** Update File: a|@@ one|+new|*** End Patch ¦ *** Update File: a|@@| one|+new
            *** Begin Patch|*** Update File: a|@@ class A:|@@     def f():|-1|+2|*** End Patch ¦ *** Update File: a|@@| class A:|@@     def f():|-1|+2
            --- a/a|+++ b/a|@@ -1,2 +1,2 @@| 1|--- 2|+++ 3| 4| ¦ *** Update File: a|@@| 1|--- 2|+++ 3| 4
            diff --git a/a b/b|similarity index 90%|rename from a|rename to b|--- a/a|+++ b/b|@@ -1,2 +1,2 @@| 1|-2|\\ No newline at end of file|+3 ¦ *** Update File: a|*** Move to: b|@@| 1|-2|+3
            diff --git a/n b/n|new file mode 100644|--- /dev/null|+++ b/n|@@ -0,0 +1 @@|+1|--- a/o|+++ /dev/null|@@ -1 +0,0 @@|-1 ¦ *** Add File: n|+1|*** Delete File: o
            """)
    void aPatchIsPutIntoCodexsForm(String written, String meant) {
        assertThat(inputFor(asInput(written.replace('|', '\n'))))
                .isEqualTo(("*** Begin Patch|" + meant + "|*** End Patch").replace('|', '\n'));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "|*** Begin Patch|*** Add File: README.md|+```|+*** End Patch ***|+@@ -1 +1 @@|+```|*** End Patch|",
                "*** Begin Patch|*** Update File: a.diff|@@| --- a/x| +++ b/x|-@@ -1 +1 @@|+@@ -2 +2 @@|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@|+at the end|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ one|+at the end|*** End of File|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ one||+after a blank line|*** End Patch",
                "*** Begin Patch\r|*** Delete File: a*\r|*** End Patch\r|",
                "*** Begin Patch|*** Add File: x|+cut sho",
                "*** Begin Patch ***|*** Add File: x|no plus|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ -4,0 +5 @@|+where?|*** End Patch",
                "--- a/a|+++ b/a|@@ -7 +7 @@|-which?|+this",
                "--- a.orig|+++ a|@@ -1,2 +1,2 @@| 1|-2|+3",
                "diff --git a/a b/a|old mode 100644|new mode 100755|--- a/a|+++ b/a|@@ -1,2 +1,2 @@| 1|-2|+3",
                "diff --git a/e b/e|new file mode 100644|diff --git a/a b/a|--- a/a|+++ b/a|@@ -1,2 +1,2 @@| 1|-2|+3",
                "cd sub && apply_patch <<EOF|*** Begin Patch|*** Add File: x|+1|*** End Patch|EOF",
                "{\"workdir\":\"sub\",\"command\":[\"apply_patch\",\"*** Begin Patch\\n*** Add File: x\\n+1\\n*** End Patch\"]}",
                "```|not a patch|```",
                ""
            })
    void aValidOrDoubtfulPatchArrivesByteForByte(String written) {
        String patch = written.replace('|', '\n');
        assertThat(inputFor(asInput(patch))).isEqualTo(patch);
    }
}
