package codexbridge.mend;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a tool call that a model printed at the end of a text, as it does when the server's parser misses its syntax. A
 * text that shows such a call as code, or goes on to speak of it, has none. What is found is never run.
 */
public final class PrintedCalls {
    /** How the model families open a call, with enough of what follows to tell it from a mention of the tag. */
    private static final List<String> OWN_SYNTAX = List.of(
            "<[｜|]{1,2} ?DSML ?[｜|]",
            "<[｜|]tool[▁_]calls?(?:[▁_]|[｜|]?>)",
            "<(?:\\w{1,20}:)?(?:tool_calls?|function_calls?|tool_use|TOOLCALL)>(?:\\s{0,40}[<{\\[]|\\n?\\w)",
            "<function[= ](?:name=)?\"?\\w",
            "<(?:\\w{1,20}:)?invoke name=",
            "\\[TOOL_CALLS?]\\s?[\\w\\[{]",
            "<\\|(?:python_tag|START_ACTION)\\|>",
            "(?:<\\|start\\|>assistant)?<\\|channel\\|>\\w{1,20} to=",
            "^(?:assistant)?(?:commentary|analysis) to=functions\\.");

    /** Shapes that are a call only if their group names a tool. */
    private static final List<String> BY_NAME = List.of(
            "\\[?\\{\\s{0,40}(?:\"type\": ?\"function\",\\s{0,40})?\"(?:name|tool)\": ?\"([\\w.-]{1,80})\",\\s{0,40}\"(?:arguments|parameters|args|input)\"",
            "^<([\\w-]{1,80})>",
            "^(?:print\\(|\\[)?(?:default_api\\.|functions\\.)?([\\w-]{1,80})\\((?:\\{|\\w{1,40}=)",
            "^call:([\\w-]{1,80})\\{");

    private static final Pattern OPENER =
            Pattern.compile(String.join("|", OWN_SYNTAX) + "|" + String.join("|", BY_NAME), Pattern.MULTILINE);
    private static final List<String> CLOSERS = List.of("</", "end|>", "end｜>", "<tool_call|>", "<|call|>");
    private static final String FENCE = "```";

    private PrintedCalls() {}

    /** Where the call begins, or -1. */
    public static int startIn(String whole, Predicate<String> isTool) {
        String text = whole.stripTrailing();
        if (text.endsWith(FENCE)) {
            return fenced(text, isTool);
        }
        if (text.endsWith(Patches.END)) {
            int begin = text.lastIndexOf(Patches.BEGIN);
            return begin >= 0 && isTool.test(Patches.TOOL) && !new CodeSpans(text).covers(begin) ? begin : -1;
        }
        // Most answers end in a full stop, and are not searched at all.
        return text.isEmpty() || ".!?。！？".indexOf(text.charAt(text.length() - 1)) >= 0 ? -1 : bare(text, isTool);
    }

    private static int bare(String text, Predicate<String> isTool) {
        int closer = CLOSERS.stream().mapToInt(text::lastIndexOf).max().orElseThrow();
        boolean endsInCloser = closer >= 0 && text.indexOf('>', closer) == text.length() - 1;
        boolean endsInBracket = ">}])".indexOf(text.charAt(text.length() - 1)) >= 0;
        CodeSpans code = new CodeSpans(text);
        Matcher opener = OPENER.matcher(text).useAnchoringBounds(false);
        for (int start = 0; start < text.length(); start++) {
            boolean beginsLine = start == 0 || text.charAt(start - 1) == '\n';
            // Trying the pattern at every character would take longer than the rest of a turn.
            if (!(beginsLine || "<[{".indexOf(text.charAt(start)) >= 0)
                    || !opener.region(start, text.length()).lookingAt()) {
                continue;
            }
            String name = nameIn(opener);
            boolean reachesEnd = closer > start ? endsInCloser : endsInBracket || (beginsLine && name == null);
            // A text that is markup from its first character needs no proper end.
            if ((reachesEnd || (start == 0 && name == null))
                    && (name == null || isTool.test(name))
                    && !code.covers(start)) {
                return start;
            }
        }
        return -1;
    }

    /** A code block is a call if its language says so, or if it is the whole answer and calls a real tool. */
    private static int fenced(String text, Predicate<String> isTool) {
        int end = text.length() - FENCE.length();
        int start = text.lastIndexOf(FENCE, end - FENCE.length());
        int body = text.indexOf('\n', Math.max(start, 0)) + 1;
        if (start < 0 || body == 0) {
            return -1;
        }
        String code = text.substring(body, end).strip();
        boolean call = text.startsWith(FENCE + "tool_c", start)
                || (text.substring(0, start).isBlank()
                        && !code.isEmpty()
                        && bare(code, isTool) == 0
                        && Pattern.compile("[^\\w-]+")
                                .splitAsStream(code)
                                .limit(8)
                                .anyMatch(isTool));
        return call ? start : -1;
    }

    private static @Nullable String nameIn(Matcher opener) {
        for (int group = 1; group <= opener.groupCount(); group++) {
            if (opener.group(group) != null) {
                return opener.group(group);
            }
        }
        return null;
    }

    /** Follows Markdown's backticks through a text, once. */
    private static final class CodeSpans {
        private final String text;
        private int read;
        private boolean fenced;
        private boolean inline;

        CodeSpans(String text) {
            this.text = text;
        }

        /** Whether this position is in code. Each must be later than the one before. */
        boolean covers(int position) {
            for (; read < position; read++) {
                if (text.startsWith(FENCE, read)) {
                    fenced = !fenced;
                    read += FENCE.length() - 1;
                } else if (text.charAt(read) == '`' || text.charAt(read) == '\n') {
                    inline = text.charAt(read) == '`' && !inline;
                }
            }
            return fenced || inline;
        }
    }
}
