package codexbridge.e2e.recovery;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.object;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Patches and diffs of random edits go through the adapter, and what it changes goes to the real Codex's applier. */
class PatchPropertiesIT {
    /** Few, so that they repeat; and some would be syntax if they stood elsewhere. */
    private static final List<String> LINES = List.of(
            "def a():",
            "    return 1",
            "    return 1",
            "",
            "}",
            "- item",
            "+ sum",
            "@@ x @@",
            "**End of file**",
            "*** End Patch",
            "*** Delete File: f",
            "```");

    private static final List<UnaryOperator<String>> SLIPS = List.of(
            patch -> patch,
            patch -> "```diff\n" + patch + "\n```",
            patch -> "apply_patch <<'EOF'\n" + patch + "\nEOF",
            patch -> object("{path: 'f'}").put("content", patch).toString(),
            patch -> patch.replaceAll("(?m)^(\\*\\*\\* (Begin|Update|Add) .*)$", "$1 ***"),
            patch -> patch.replaceFirst("^\\*\\*\\* Begin Patch\n", ""),
            patch -> patch.replaceFirst("\n\\*\\*\\* End Patch\\z", "\n+*** End Patch"),
            patch -> patch.replaceAll("(?m)^(@@ def .*)$", "$1 @@"),
            patch -> patch + "\n*** End of File ***");

    @RegisterExtension
    final Machine machine = new Machine();

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Random random = new Random(22);

    /** {@code removed} lines of the file, from {@code at} on, give way to {@code added}. */
    private record Edit(List<String> file, int at, int removed, List<String> added) {
        String result() {
            return text(
                    Stream.of(file.subList(0, at), added, file.subList(at + removed, file.size()))
                            .flatMap(List::stream)
                            .toList(),
                    "");
        }

        String hunk(int context) {
            return text(file.subList(Math.max(0, at - context), at), " ")
                    + text(file.subList(at, at + removed), "-")
                    + text(added, "+")
                    + text(file.subList(at + removed, Math.min(file.size(), at + removed + context)), " ");
        }
    }

    private static String text(List<String> lines, String sign) {
        return lines.stream().map(line -> sign + line + "\n").collect(joining());
    }

    private List<String> lines(int count) {
        return random.ints(count, 0, LINES.size()).mapToObj(LINES::get).toList();
    }

    @Test
    void whateverIsChangedGivesTheIntendedFileOrLeavesItUntouched() throws IOException {
        Provider provider = bridge.provider("custom");
        Api codex = bridge.start("custom").asCodex();
        String applier = applier();
        int right = 0;
        for (int round = 0; round < 400; round++) {
            List<String> block = lines(4);
            List<String> file = Stream.of(
                            List.of("def first():"), block, List.of("def second():"), block, List.of("end"))
                    .flatMap(List::stream)
                    .toList();
            Edit edit = new Edit(file, 7 + random.nextInt(3), random.nextInt(2), lines(1 + random.nextInt(2)));
            String written = slipped(formOf(edit));
            provider.then(Move.calls(new Move.Call(
                    "apply_patch", object("{}").put("input", written).toString())));
            String sent = codex.post(codexRequest())
                    .items("custom_tool_call")
                    .get(0)
                    .get("input")
                    .asText();
            if (!sent.equals(written)) {
                machine.home.write("project/f", text(file, ""));
                machine.run(applier, "--codex-run-as-apply-patch", sent);
                String after = machine.home.read("project/f");
                assertThat(after).as("%s%nbecame%n%s", written, sent).isIn(edit.result(), text(file, ""));
                right += after.equals(edit.result()) ? 1 : 0;
            }
        }
        assertThat(right).isGreaterThan(60);
    }

    /** Only the first three forms have enough context to say, in Codex's terms, where the edit goes. */
    private String formOf(Edit edit) {
        int context = random.nextInt(4);
        String numbered = "@@ -%d,%d +%1$d,%d @@\n"
                .formatted(edit.at() + 1, edit.removed(), edit.added().size());
        List<String> forms = List.of(
                framed("Update", "@@ def second():\n" + edit.hunk(edit.at() - 6)),
                framed("Update", "@@\n" + edit.hunk(4)),
                framed(
                        "Add",
                        random.nextBoolean()
                                ? edit.result()
                                : text(edit.result().lines().toList(), "+")),
                framed(
                        "Update",
                        List.of(numbered, "@@ ... @@\n", "@@ @@\n").get(random.nextInt(3)) + edit.hunk(context)),
                "--- a/f\n+++ b/f\n" + numbered + edit.hunk(context),
                "diff --git a/f b/f\n--- /dev/null\n+++ b/f\n@@ -0,0 +1 @@\n" + text(edit.added(), "+"));
        return forms.get(random.nextInt(10) % forms.size());
    }

    private static String framed(String verb, String body) {
        return "*** Begin Patch\n*** " + verb + " File: f\n" + body + "*** End Patch";
    }

    /** With up to two slips, or cut short at a line that is no marker. */
    private String slipped(String patch) {
        if (random.nextInt(8) == 0) {
            String cut = patch.substring(
                    0, patch.lastIndexOf('\n', patch.length() / 2 + random.nextInt(patch.length() / 2)));
            return cut.endsWith("*** End Patch")
                    ? patch
                    : cut.replaceFirst(random.nextBoolean() ? "^.*Begin Patch\n" : "^", "");
        }
        return SLIPS.get(random.nextInt(4))
                .apply(SLIPS.get(4 + random.nextInt(SLIPS.size() - 4)).apply(patch));
    }

    /** Codex's own program, which starts far sooner than the script that npm puts before it. */
    private static String applier() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("codex.dir")))) {
            return files.filter(file -> file.toString().matches(".*/vendor/.*/codex") && Files.isRegularFile(file))
                    .findFirst()
                    .orElseThrow()
                    .toString();
        }
    }
}
