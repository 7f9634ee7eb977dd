package codexbridge.mend;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class MendPropertiesTest {
    private static final Signature PATCH = new Signature("apply_patch", "", "apply_patch", json("{}"), true);
    private static final Signature SHELL = new Signature(
            "exec_command", "", "exec_command", codexRequest().get("tools").at("/0/parameters"), false);

    /** Texts that would be slips if they stood elsewhere. */
    private static final Arbitrary<String> TEXTS = Arbitraries.of(
            "",
            " ",
            "one",
            "500",
            "null",
            "false",
            "```",
            "@@ -1,3 +1,3 @@",
            "*** End Patch ***",
            "*** Add File: n ***",
            "-- a/x",
            "++ b/x",
            "{\"cmd\":\"ls\"}",
            "</tool_call>",
            "\\n",
            "EOF",
            "☕ \"q\"");

    @Provide
    Arbitrary<String> validPatches() {
        Arbitrary<String> line =
                Combinators.combine(Arbitraries.of(" ", "-", "+"), TEXTS).as(String::concat);
        Arbitrary<String> hunk = Combinators.combine(
                        Arbitraries.of("@@", "@@ def f():", "@@     x = 1"),
                        TEXTS,
                        line.list().ofMaxSize(4))
                .as((header, kept, lines) -> header + "\n " + kept + "\n"
                        + lines.stream().map(each -> each + "\n").collect(joining()));
        Arbitrary<String> body = Arbitraries.oneOf(
                TEXTS.list()
                        .ofMinSize(1)
                        .ofMaxSize(4)
                        .map(lines -> "*** Add File: a b.txt\n+" + String.join("\n+", lines) + "\n"),
                Arbitraries.just("*** Delete File: src/old.c\n"),
                Combinators.combine(
                                Arbitraries.of("", "*** Move to: b/c\n"),
                                hunk.list().ofMinSize(1).ofMaxSize(3),
                                Arbitraries.of("", "*** End of File\n"))
                        .as((move, hunks, end) -> "*** Update File: a/c\n" + move + String.join("", hunks) + end));
        return Combinators.combine(body.list().ofMinSize(1).ofMaxSize(3), Arbitraries.of("", "\n"))
                .as((files, end) -> "*** Begin Patch\n" + String.join("", files) + "*** End Patch" + end);
    }

    @Provide
    Arbitrary<String> validArguments() {
        return Combinators.combine(
                        TEXTS,
                        TEXTS,
                        Arbitraries.of(
                                "{}",
                                "{tty: true}",
                                "{yield_time_ms: 2.5}",
                                "{prefix_rule: ['1']}",
                                "{sandbox_permissions: 'use_default'}"),
                        Arbitraries.of(true, false))
                .as((command, folder, more, pretty) -> {
                    ObjectNode arguments = object(more).put("cmd", command).put("workdir", folder);
                    return pretty ? arguments.toPrettyString() : arguments.toString();
                });
    }

    /** Valid calls with pieces put in, taken out, or put round them. */
    @Provide
    Arbitrary<String> slips() {
        Arbitrary<String> pieces = Arbitraries.oneOf(
                TEXTS,
                Arbitraries.of(
                        "\n",
                        " ***",
                        "\n@@ one\n+new",
                        "\n@@",
                        "\n--- a/x\n+++ b/x\n@@ -1,2 +1,2 @@\n a\n-b",
                        "\n\n",
                        "}",
                        "'",
                        ",",
                        "\r"));
        Arbitrary<String> frames = Arbitraries.of(
                "%s",
                "%s",
                "%s",
                "```\n%s\n```",
                "{\"input\": \"%s\"}",
                "{\"arguments\":%s}",
                "[%s]",
                "<<EOF\n%s\nEOF",
                "%s</tool_call>");
        return Combinators.combine(
                        Arbitraries.oneOf(validPatches(), validArguments()),
                        pieces,
                        Arbitraries.integers().between(0, 400),
                        Arbitraries.of(0, 0, 1, 16),
                        frames,
                        frames)
                .as((valid, piece, at, length, inner, outer) -> {
                    int start =
                            at % 2 == 0 ? Math.max(0, valid.indexOf('\n', at % valid.length())) : at % valid.length();
                    String slipped = valid.substring(0, start)
                            + piece
                            + valid.substring(Math.min(valid.length(), start + length));
                    return outer.formatted(inner.formatted(slipped));
                });
    }

    @Property(seed = "11", tries = 1000)
    void aValidPatchIsNotChanged(@ForAll("validPatches") String patch) {
        assertThat(CallMender.inputOf(PATCH, patch, true)).isEqualTo(patch);
    }

    @Property(seed = "12", tries = 300)
    void norByBeingTakenOutOfAWrapper(@ForAll("validPatches") String patch) {
        String wrapped = object("{}")
                .set("command", list().add("apply_patch").add(patch))
                .toString();
        assertThat(CallMender.inputOf(PATCH, wrapped, true)).isEqualTo(patch);
    }

    @Property(seed = "13", tries = 1000)
    void validArgumentsAreNotChanged(@ForAll("validArguments") String arguments) {
        assertThat(CallMender.inputOf(SHELL, arguments, true)).isEqualTo(arguments);
    }

    @Property(seed = "14", tries = 10_000)
    void mendingTwiceIsMendingOnceAndWhatChangesIsWellFormed(@ForAll("slips") String written) {
        String patch = CallMender.inputOf(PATCH, written, true);
        String arguments = CallMender.inputOf(SHELL, written, true);
        assertThat(CallMender.inputOf(PATCH, patch, true)).isEqualTo(patch);
        assertThat(CallMender.inputOf(SHELL, arguments, true)).isEqualTo(arguments);
        assertThat(patch.equals(written)
                        || (patch.strip().startsWith("*** Begin Patch")
                                && patch.strip().endsWith("*** End Patch")))
                .isTrue();
        assertThat(arguments.equals(written) || parse(arguments).path("cmd").isTextual())
                .isTrue();
    }
}
