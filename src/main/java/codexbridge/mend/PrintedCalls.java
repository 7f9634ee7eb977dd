package codexbridge.mend;

import codexbridge.base.Lists;
import codexbridge.base.MarkdownCode;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a tool call that a model printed at the end of a text, as it does when the server's parser misses its syntax. Only a
 * whole call counts, outside code and with no prose after it. What is found is never run.
 */
public final class PrintedCalls {
    /** How a family of models opens and closes a call. One with no {@code closer} ends where its brackets do. */
    private record Syntax(Pattern opener, @Nullable Pattern closer) {
        Syntax(String opener, String closer) {
            this(Pattern.compile(opener, Pattern.MULTILINE), closer.isEmpty() ? null : Pattern.compile(closer));
        }
    }

    /** Those that nobody writes by chance. */
    private static final List<Syntax> MARKUP = List.of(
            new Syntax("<[｜|]{1,2} ?DSML ?[｜|]", "</[｜|]{1,2} ?DSML ?[｜|]{1,2} ?invoke>"),
            new Syntax("<[｜|]tool[▁_]calls?[▁_]", "<[｜|]tool[▁_]call[▁_]end[｜|]>"),
            new Syntax("<\\|tool_call>", "<tool_call\\|>"),
            new Syntax("<\\|START_ACTION\\|>", "<\\|END_ACTION\\|>"),
            new Syntax(
                    "<(\\w{1,20}:)?(tool_calls?|function_calls?|tool_use|TOOLCALL)>(?!\\s{0,9}\\w{1,40} \\w)",
                    "</(\\w{1,20}:)?(tool_calls?|function_calls?|tool_use|TOOLCALL)>"),
            new Syntax("<(function=|function name=|(\\w{1,20}:)?invoke name=)", "</(function|(\\w{1,20}:)?invoke)>"),
            new Syntax(
                    "(\\[TOOL_CALLS?]|<\\|python_tag\\|>)(?=\\s{0,9}(\\[?\\s{0,9}\\{|[\\w.-]{1,80}(\\s?\\{|[\\[(])|$))",
                    ""),
            new Syntax(
                    "((<\\|start\\|>)?assistant)?(<\\|channel\\|>)?(commentary|analysis) to=(?=[\\w.-]{1,80}\\s?(<\\||\\{|json|code|$))",
                    ""));

    /** Those whose opener must itself name the tool. */
    private static final List<Syntax> PLAIN = List.of(
            new Syntax(
                    "\\[?\\{\\s{0,40}(\"type\": ?\"function\",\\s{0,40})?\"(name|tool)\": ?\"[\\w.-]{1,80}\",\\s{0,40}\"(arguments|parameters|args|input)\"",
                    ""),
            new Syntax("^<[\\w-]{1,80}>", "</[\\w-]{1,80}>\\z"),
            new Syntax(
                    "^(print\\(|\\[|call:)?(default_api\\.|functions\\.)?[\\w-]{1,80}(\\(\\{|\\(\\w{1,40}=|\\{)", ""));

    private static final List<Syntax> ALL = Lists.concat(MARKUP, PLAIN);

    /** The tags that a model's syntax puts round a call. HTML's for code and quotations are not among them. */
    private static final Pattern ONLY_TAGS =
            Pattern.compile("(\\s{0,40}<(?!/(pre|code|blockquote)>)[^<>\\s]{1,40}>){0,6}\\s{0,40}");

    private static final Pattern WORD = Pattern.compile("[\\w-]+");

    /** Markup names its tool within so many characters. */
    private static final int HEAD = 200;

    /** Each may be read to the end of the text. */
    private static final int MOST_CALLS = 64;

    private PrintedCalls() {}

    /** Where the calls begin that this text ends in. A text that is nothing else may have them in a fence, or name any tool in markup. */
    public static OptionalInt startIn(String text, Predicate<String> isTool) {
        String bare = Wrappers.withoutFence(text).strip();
        boolean isOnlyACall = bare.equals(text.strip())
                ? opensWithMarkup(bare) && endsIn(bare, name -> true).orElse(-1) == 0
                : endsIn(bare, isTool).orElse(-1) == 0;
        return isOnlyACall ? OptionalInt.of(0) : endsIn(text, isTool);
    }

    private static OptionalInt endsIn(String whole, Predicate<String> isTool) {
        String text = whole.stripTrailing();
        if (text.endsWith(Patches.END)) {
            int begin = ("\n" + text).lastIndexOf("\n" + Patches.BEGIN);
            return begin >= 0 && isTool.test(Patches.TOOL) && !new MarkdownCode(text).covers(begin)
                    ? OptionalInt.of(begin)
                    : OptionalInt.empty();
        }
        // Most answers end in a full stop, and are not searched at all.
        return text.isEmpty() || ">}])".indexOf(text.charAt(text.length() - 1)) < 0
                ? OptionalInt.empty()
                : search(text, isTool);
    }

    /** Whether the text opens as a call does, whole or not. No summary begins so. */
    public static boolean opensWithMarkup(String text) {
        return MARKUP.stream()
                .anyMatch(syntax -> syntax.opener().matcher(text.stripLeading()).lookingAt());
    }

    private static OptionalInt search(String text, Predicate<String> isTool) {
        MarkdownCode code = new MarkdownCode(text);
        OptionalInt first = OptionalInt.empty();
        int lastEnd = 0;
        for (int at = 0, calls = 0; at < text.length() && calls < MOST_CALLS; at++) {
            // Trying the patterns at every character would take longer than the rest of a turn.
            boolean mayOpen = at == 0 || text.charAt(at - 1) == '\n' || "<[{".indexOf(text.charAt(at)) >= 0;
            Syntax syntax = mayOpen && !code.covers(at) ? syntaxAt(text, at, isTool) : null;
            if (syntax == null) {
                continue;
            }
            calls++;
            OptionalInt end = endOf(syntax, text, at);
            if (end.isPresent()) {
                first = first.isPresent() && hasOnlyTags(text, lastEnd, at) ? first : OptionalInt.of(at);
                lastEnd = end.getAsInt();
                at = lastEnd - 1;
                code.skipTo(lastEnd);
            }
        }
        return hasOnlyTags(text, lastEnd, text.length()) ? first : OptionalInt.empty();
    }

    private static @Nullable Syntax syntaxAt(String text, int at, Predicate<String> isTool) {
        for (Syntax syntax : ALL) {
            Matcher opener =
                    syntax.opener().matcher(text).useAnchoringBounds(false).region(at, text.length());
            if (opener.lookingAt()) {
                int headEnd = PLAIN.contains(syntax) ? opener.end() : Math.min(text.length(), at + HEAD);
                // Other agents' tools have names that code has too, so only markup and JSON can stand for a call of
                // one.
                Predicate<String> isCalled = MARKUP.contains(syntax) || syntax.equals(PLAIN.get(0))
                        ? isTool.or(ForeignTools::isOne)
                        : isTool;
                return WORD.matcher(text)
                                .region(at, headEnd)
                                .results()
                                .map(MatchResult::group)
                                .anyMatch(isCalled)
                        ? syntax
                        : null;
            }
        }
        return null;
    }

    private static OptionalInt endOf(Syntax syntax, String text, int start) {
        if (syntax.closer() != null) {
            Matcher closer = syntax.closer().matcher(text);
            return closer.find(start) ? OptionalInt.of(closer.end()) : OptionalInt.empty();
        }
        int depth = 0;
        boolean hasArguments = false;
        boolean quoted = false;
        for (int at = start; at < text.length(); at++) {
            char next = text.charAt(at);
            if (quoted) {
                quoted = next != '"';
                at += next == '\\' ? 1 : 0;
            } else if ("{([".indexOf(next) >= 0) {
                depth++;
                hasArguments |= next != '[';
            } else if ("})]".indexOf(next) >= 0 && --depth == 0 && hasArguments) {
                return OptionalInt.of(at + 1);
            } else {
                quoted = next == '"';
            }
        }
        return OptionalInt.empty();
    }

    private static boolean hasOnlyTags(String text, int from, int to) {
        return ONLY_TAGS.matcher(text).region(from, to).matches();
    }
}
