package codexbridge.base;

import java.util.regex.Pattern;

/** Someone else's text as it may reach a terminal, where an escape code could rewrite the screen or set the clipboard. */
public final class Printable {
    private static final Pattern UNSAFE = Pattern.compile("(?:\\e\\[|\\x9B)[0-?]{0,40}[ -/]{0,4}[@-~]"
            + "|(?:\\e]|\\x9D)[^\\a\\e\\x9C\\x9D]{0,400}+(?:\\a|\\x9C|\\e\\\\)"
            + "|[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069&&[^\\n\\t]]");

    private Printable() {}

    /** Without escape sequences, control characters of either range, and overrides of the writing direction. Lines stay. */
    public static String of(String text) {
        return UNSAFE.matcher(text).replaceAll("");
    }
}
