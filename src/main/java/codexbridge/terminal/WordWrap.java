package codexbridge.terminal;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Breaks text between its words, for a terminal of 80 columns. */
final class WordWrap {
    private static final int WIDTH = 80;

    /** What stands in backticks is there to be copied, and so counts as one word. */
    private static final Pattern WORD = Pattern.compile("(?:`[^`]{1,70}`|[^ ])++");

    private WordWrap() {}

    /** An indented line is a command or a setting, and stays as it is. */
    static String of(String text) {
        return text.lines()
                .map(line -> line.length() <= WIDTH || line.startsWith(" ")
                        ? line
                        : joined(
                                WORD.matcher(line)
                                        .results()
                                        .map(MatchResult::group)
                                        .toList(),
                                "",
                                "  "))
                .collect(joining("\n"));
    }

    /** {@code lineEnd} and {@code indent} stand round each break. A word that is longer than a line stays whole. */
    static String joined(List<String> words, String lineEnd, String indent) {
        StringBuilder text = new StringBuilder();
        for (String word : words) {
            int column = text.length() - text.lastIndexOf("\n") - 1;
            boolean fits = column + 1 + word.length() + lineEnd.length() <= WIDTH;
            text.append(text.isEmpty() ? "" : fits ? " " : lineEnd + "\n" + indent)
                    .append(word);
        }
        return text.toString();
    }
}
