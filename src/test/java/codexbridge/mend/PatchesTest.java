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
import org.junit.jupiter.api.Test;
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
                asInput(PATCH + "\n</parameter>"),
                "{\"input\": \"" + PATCH + "\"}",
                "{\"content\":" + quoted + ",\"path\":\"x\"}",
                "{\"explanation\":\"Adds x\",\"patch\":" + quoted + "}",
                "{\"name\":\"apply_patch\",\"arguments\":{\"input\":" + quoted + "}}",
                "{\"input\":[\"*** Begin Patch\",\"*** Add File: x\",\"+1\",\"*** End Patch\"]}",
                object("{}")
                        .set("command", list().add("bash").add("-lc").add("apply_patch <<EOF\n" + PATCH + "\nEOF\n"))
                        .toString());
    }

    @ParameterizedTest
    @CsvSource({"content, path, x.patch", "input, workdir, sub"})
    void whatStandsBesideAPatchIsNeverDropped(String key, String other, String value) {
        String arguments = object("{}").put(key, PATCH).put(other, value).toString();
        assertThat(inputFor(arguments)).isEqualTo(arguments);
    }

    @Test
    void aSignedEndOutsideClosedJsonMayBeALineOfAFileThatWasCutShort() {
        String bare = "*** Begin Patch\n*** Add File: x\n+*** End Patch";
        assertThat(inputFor(bare)).isEqualTo(bare);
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
            *** begin patch|*** Update File: a|*** Move to: b ***|@@|-1|+2|*** End of File ***|***End Patch ¦ *** Update File: a|*** Move to: b|@@|-1|+2|*** End of File
            *** Create File: x|+1||+2|*** End Patch ¦ *** Add File: x|+1|+|+2
            *** Begin Patch|*** Add File: x|**End of file**||  - two|*** End Patch ¦ *** Add File: x|+**End of file**|+|+  - two
            *** Begin Patch|*** Delete File: o|*** Add File: x|@@|one|*** End Patch ¦ *** Delete File: o|*** Add File: x|+one
            *** Begin Patch|*** Add File: x|+1|+*** End Patch ¦ *** Add File: x|+1
            *** Begin Patch|*** Add File: x|+1|*** End Patch|*** End of File *** ¦ *** Add File: x|+1
            *** Begin Patch|*** Update File: a|@@ def f(): @@|-1|+2|@@|-3|*** End Patch ¦ *** Update File: a|@@ def f():|-1|+2|@@|-3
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
                "*** Begin Patch ***|*** Add File: x|+1|no plus|*** End Patch",
                "*** Begin Patch|*** Add File: x|text|*** Delete File: named in the text|*** End Patch",
                "*** Begin Patch|*** Add File: x| all| indented|*** End Patch",
                "*** Begin Patch|*** Add File: x|+*** Begin Patch|+*** End Patch",
                "*** Add File: x",
                "*** Add File: x|*** End Patch",
                "*** Add File: x|+no end",
                "*** Begin Patch|*** Delete File: build/**|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ def a():|+only new|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ def a(): @@|+only new|*** End Patch",
                "*** Begin Patch|*** Update File: a.diff|@@ @@ -1 +1 @@|-1|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ -7,3 +7,3 @@| 1|-2|+3|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ ... @@|-2|+3|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ @@|-2|+3|*** End Patch",
                "*** Begin Patch|*** Add File: a.py|```python|x = 1|```|*** End Patch",
                "*** Begin Patch|*** Update File: a|@@ 7 @@|-2|+3|*** End Patch",
                "--- a/a|+++ b/a|@@ -1,2 +1,2 @@| 1|-2|+3",
                "--- /dev/null|+++ b/n|@@ -0,0 +1 @@|+1",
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
