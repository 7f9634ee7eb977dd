package codexbridge.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import com.fasterxml.jackson.databind.node.ValueNode;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A long string that stays in the bytes of the document that it came in, until someone reads it. Most of a long history
 * is tool output and pictures that only pass through, and decoding and encoding those would be most of a turn's work.
 */
@SuppressWarnings("serial")
final class EncodedText extends ValueNode {
    private static final int SHORTEST = 100;

    private final byte[] document;
    private final int start;
    private int length;

    /** The string that opens at {@code quote}. Its end is not known until the parser has checked and skipped it. */
    EncodedText(byte[] document, int quote) {
        this.document = document;
        this.start = quote + 1;
    }

    static boolean isLong(byte[] document, int quote) {
        int limit = Math.min(quote + SHORTEST, document.length);
        for (int i = quote + 1; i < limit; i++) {
            if (document[i] == '"' && document[i - 1] != '\\') {
                return false;
            }
        }
        return true;
    }

    /** {@code next} is where the following token begins. */
    void endBefore(int next) {
        int quote = next - 1;
        while (document[quote] != '"') {
            quote--;
        }
        length = quote - start;
    }

    /** Whether it is plain from the first character that the text is not blank. */
    boolean beginsVisibly() {
        return document[start] > ' ' && document[start] != '\\';
    }

    int length() {
        return length;
    }

    /** Whether any of these stands in it. Each is of ASCII characters that JSON writes as they are. */
    boolean containsAny(List<ByteSearch> plainWords) {
        for (ByteSearch word : plainWords) {
            if (word.isIn(document, start, start + length)) {
                return true;
            }
        }
        return false;
    }

    /** The text of up to about so many bytes. It never ends within an escape. */
    String start(int bytes) {
        int end = start;
        boolean hasEscape = false;
        while (end < start + Math.min(bytes, length)) {
            hasEscape |= document[end] == '\\';
            end += document[end] != '\\' ? 1 : document[end + 1] == 'u' ? 6 : 2;
        }
        String written = new String(document, start, end - start, UTF_8);
        return hasEscape ? Json.parse('"' + written + '"').asText() : written;
    }

    @Override
    public void serialize(JsonGenerator out, @Nullable SerializerProvider unused) throws IOException {
        out.writeRawUTF8String(document, start, length);
    }

    @Override
    public String textValue() {
        return Json.decodeString(document, start - 1, length + 2);
    }

    @Override
    public String asText() {
        return textValue();
    }

    @Override
    public JsonNodeType getNodeType() {
        return JsonNodeType.STRING;
    }

    @Override
    public JsonToken asToken() {
        return JsonToken.VALUE_STRING;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof EncodedText text && textValue().equals(text.textValue());
    }

    @Override
    public int hashCode() {
        return textValue().hashCode();
    }
}
