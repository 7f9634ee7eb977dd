package codexbridge.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;

/** Answers questions about a JSON string without decoding it, which for a long history would be most of a turn's work. */
public final class JsonStrings {
    private JsonStrings() {}

    /** About the first {@code length} characters of a string; "" for anything else. */
    public static String startOf(JsonNode text, int length) {
        if (text instanceof EncodedText encoded) {
            return encoded.start(length);
        }
        return text.isTextual()
                ? text.textValue()
                        .substring(0, Math.min(length, text.textValue().length()))
                : "";
    }

    /** The length of a string, or about that; 0 for anything else. */
    public static int lengthOf(JsonNode text) {
        return text instanceof EncodedText encoded
                ? encoded.length()
                : text.isTextual() ? text.textValue().length() : 0;
    }

    /** A test of whether a string has any of these words in it, of which none is empty, which decodes none that need not be. */
    public static Predicate<JsonNode> containingAny(Collection<String> words) {
        boolean arePlain =
                words.stream().flatMapToInt(String::chars).allMatch(c -> c >= ' ' && c <= '~' && c != '"' && c != '\\');
        List<ByteSearch> searches =
                words.stream().filter(word -> arePlain).map(ByteSearch::new).toList();
        return text -> (arePlain && text instanceof EncodedText encoded)
                ? encoded.containsAny(searches)
                : text.isTextual() && containsAny(text.textValue(), words);
    }

    /** It runs for every string of a history, and so uses no stream. */
    private static boolean containsAny(String text, Collection<String> words) {
        for (String word : words) {
            if (text.contains(word)) {
                return true;
            }
        }
        return false;
    }

    /** Whether this is no string, or one of only white space. */
    public static boolean isBlank(JsonNode text) {
        return !(text instanceof EncodedText encoded && encoded.beginsVisibly())
                && (!text.isTextual() || text.textValue().isBlank());
    }
}
