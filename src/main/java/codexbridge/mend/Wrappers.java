package codexbridge.mend;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes off what models put round the text of a call. Each function returns other text as it is. */
final class Wrappers {
    private static final Pattern FENCE = Pattern.compile("(`{3,9})[\\w+-]{0,20}[ \\r]{0,9}\\n");
    private static final Pattern HEREDOC = Pattern.compile("(?:apply_?patch )?<<-? ?['\"]?(\\w{1,30})['\"]?\\r?\\n");
    private static final Pattern LEADING_TOKEN = Pattern.compile("<[^<>\\s]{1,40}>");
    private static final Pattern TRAILING_TOKEN = Pattern.compile("</?[^<>\\s]{1,40}>");

    private Wrappers() {}

    static String withoutFence(String text) {
        return between(FENCE, text);
    }

    /** Only a bare one: a command before it, such as {@code cd}, would change what the text means. */
    static String withoutHeredoc(String text) {
        return between(HEREDOC, text);
    }

    /** Less one token of the model's call syntax at either end, such as a closing tag that the server's parser left. */
    static String withoutToken(String text) {
        String stripped = text.strip();
        Matcher leading = LEADING_TOKEN.matcher(stripped);
        if (leading.lookingAt()) {
            return stripped.substring(leading.end());
        }
        int last = stripped.lastIndexOf('<');
        boolean trailing =
                last > 0 && TRAILING_TOKEN.matcher(stripped.substring(last)).matches();
        return trailing ? stripped.substring(0, last).stripTrailing() : text;
    }

    /** What stands between an opening line and its first group, repeated at the end. */
    private static String between(Pattern opening, String text) {
        String stripped = text.strip();
        Matcher start = opening.matcher(stripped);
        if (!start.lookingAt() || !stripped.substring(start.end()).endsWith(start.group(1))) {
            return text;
        }
        return stripped.substring(
                start.end(), stripped.length() - start.group(1).length());
    }
}
