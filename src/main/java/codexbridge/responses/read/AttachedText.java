package codexbridge.responses.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Opens a text file that came as a data URL. Its encoding is the one that it marks or declares, else UTF-8, and is never guessed. */
final class AttachedText {
    private static final Pattern HEAD =
            Pattern.compile("data:[^,]*?(?:;\\s*charset=\"?([\\w.:-]+)[^,]*)?;\\s*base64,", Pattern.CASE_INSENSITIVE);

    /** Byte-order marks, a byte to a character. That of UTF-32 begins like that of UTF-16, and so comes first. */
    private static final List<Map.Entry<String, String>> MARKS = List.of(
            Map.entry("\u00EF\u00BB\u00BF", "UTF-8"),
            Map.entry("\u00FF\u00FE\0\0", "UTF-32"),
            Map.entry("\0\0\u00FE\u00FF", "UTF-32"),
            Map.entry("\u00FF\u00FE", "UTF-16"),
            Map.entry("\u00FE\u00FF", "UTF-16"));

    private AttachedText() {}

    /** The text of a data URL; empty if that is not in Base64, or is not text in its encoding. */
    static Optional<String> of(String dataUrl) {
        Matcher head = HEAD.matcher(dataUrl);
        if (!head.lookingAt()) {
            return Optional.empty();
        }
        try {
            byte[] bytes =
                    Base64.getDecoder().decode(dataUrl.substring(head.end()).replaceAll("\\s", ""));
            String start = new String(bytes, 0, Math.min(4, bytes.length), ISO_8859_1);
            String encoding = MARKS.stream()
                    .filter(mark -> start.startsWith(mark.getKey()))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(head.group(1) == null ? "UTF-8" : head.group(1));
            String text = Charset.forName(encoding)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
            // Unmarked UTF-16 passes for UTF-8 with a NUL in every other place.
            return text.indexOf(0) >= 0 ? Optional.empty() : Optional.of(text.replaceFirst("^\uFEFF", ""));
        } catch (IllegalArgumentException | CharacterCodingException unreadable) {
            return Optional.empty();
        }
    }
}
