package codexbridge.responses.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.ByteOrderMarks;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Opens a text file that came as a data URL. Its encoding is the one that it marks or declares, else UTF-8, and is never guessed. */
final class AttachedText {
    private static final Pattern HEAD =
            Pattern.compile("data:[^,]*?(?:;\\s*charset=\"?([\\w.:-]+)[^,]*)?;\\s*base64,", Pattern.CASE_INSENSITIVE);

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
            String text = ByteOrderMarks.charsetOf(
                            bytes, head.group(1) == null ? UTF_8 : Charset.forName(head.group(1)))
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
