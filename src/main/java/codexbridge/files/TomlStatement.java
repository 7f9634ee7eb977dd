package codexbridge.files;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of one key with its value, and the changes to it that keep its comments. */
final class TomlStatement {
    private static final Pattern STRING_OR_COMMENT = Pattern.compile(
            "(?s)\"{3}(?:[^\"\\\\]++|\\\\.|\"(?!\"\"))*+\"{3,5}|'{3}.*?'{3,5}|\"(?:[^\"\\\\]++|\\\\.)*+\"|'[^']*+'|#[^\r\n]*+");

    private final String text;
    private final String lineEnd;
    private final List<MatchResult> comments = new ArrayList<>();

    /** The text with blanks for comments and letters for strings, so that any sign in it is syntax. */
    private final String syntax;

    TomlStatement(String text, String lineEnd) {
        this.text = text;
        this.lineEnd = lineEnd;
        this.syntax = STRING_OR_COMMENT.matcher(text).replaceAll(found -> {
            boolean isComment = found.group().startsWith("#");
            if (isComment) {
                comments.add(((Matcher) found).toMatchResult());
            }
            return (isComment ? " " : "x").repeat(found.group().length());
        });
    }

    String key() {
        return text.substring(0, syntax.indexOf('='));
    }

    /** What stays of it when it is removed. */
    String commentLines() {
        return commentsBefore(text.length());
    }

    /** A list that only grows keeps its layout. Otherwise, the comments within the old value go above the key. */
    String withValue(JsonNode old, JsonNode value) {
        int end = syntax.stripTrailing().length();
        List<JsonNode> elements = value.valueStream().toList();
        if (old.isArray()
                && value.isArray()
                && !old.isEmpty()
                && Collections.indexOfSubList(
                                elements.stream().map(TomlText::value).toList(),
                                old.valueStream().map(TomlText::value).toList())
                        == 0) {
            return withMore(elements.subList(old.size(), elements.size()), end - 1);
        }
        int start = syntax.length()
                - syntax.substring(syntax.indexOf('=') + 1).stripLeading().length();
        return commentsBefore(end) + text.substring(0, start) + TomlText.value(value) + text.substring(end);
    }

    private String withMore(List<JsonNode> more, int bracket) {
        int last = syntax.substring(0, bracket).stripTrailing().length();
        String head = text.substring(0, last) + (syntax.charAt(last - 1) == ',' ? "" : ",");
        if (lineStart(bracket) <= last) {
            return head + more.stream().map(TomlText::value).collect(joining(", ", " ", "")) + text.substring(last);
        }
        String indent = text.substring(lineStart(last - 1)).split("\\S", 2)[0];
        return head
                + text.substring(last, lineStart(bracket))
                + more.stream()
                        .map(each -> indent + TomlText.value(each) + "," + lineEnd)
                        .collect(joining())
                + text.substring(lineStart(bracket));
    }

    private int lineStart(int place) {
        return Math.max(text.lastIndexOf('\n', place), text.lastIndexOf('\r', place)) + 1;
    }

    private String commentsBefore(int end) {
        return comments.stream()
                .filter(comment -> comment.start() < end)
                .map(comment -> comment.group() + lineEnd)
                .collect(joining());
    }
}
