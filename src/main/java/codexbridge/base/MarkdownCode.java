package codexbridge.base;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells which places of a text Markdown shows as code or as a quotation. It reads the text once, so each place must follow the last. */
public final class MarkdownCode {
    private static final Pattern FENCE = Pattern.compile("[ \\t]{0,12}(`{3,}+(?![^`\\n]*+`)|~{3,}+)");

    private final String text;
    private int read;

    /** The fence of the open block, or "". */
    private String fence = "";

    private boolean inline;
    private boolean setOff;

    public MarkdownCode(String text) {
        this.text = text;
    }

    public boolean covers(int position) {
        for (; read <= position && read < text.length(); read++) {
            if (read == 0 || text.charAt(read - 1) == '\n') {
                beginLine();
            }
            // A run of backticks opens or closes one span.
            inline ^= text.charAt(read) == '`' && (read == 0 || text.charAt(read - 1) != '`');
        }
        return !fence.isEmpty() || inline || setOff;
    }

    /** Goes past a stretch that is no Markdown. */
    public void skipTo(int position) {
        read = position;
    }

    private void beginLine() {
        Matcher found = FENCE.matcher(text).region(read, text.length());
        if (found.lookingAt()) {
            fence = fence.isEmpty() ? found.group(1) : found.group(1).startsWith(fence) ? "" : fence;
        }
        inline = false;
        setOff = text.startsWith("    ", read) || text.startsWith("\t", read) || text.startsWith(">", read);
    }
}
