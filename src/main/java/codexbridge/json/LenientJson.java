package codexbridge.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Reads JSON as models write it: with bare line breaks in strings, single quotes, bare names, trailing commas and comments.
 * What could mean two things is still refused, such as a repeated name or an unknown escape.
 */
public final class LenientJson {
    private static final JsonFactory STRICT =
            Json.factory().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();
    private static final JsonFactory SLOPPY = STRICT.rebuild()
            .enable(
                    JsonReadFeature.ALLOW_SINGLE_QUOTES,
                    JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .build();
    private static final JsonFactory UNESCAPED = SLOPPY.rebuild()
            .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
            .build();

    /** Whoever leaves line breaks bare may mean the backslash of these as it stands. */
    private static final Pattern ESCAPE = Pattern.compile("\\\\[^\"']");

    private LenientJson() {}

    /** The value, or a missing node if this is not exactly one. */
    public static JsonNode parse(String text) {
        return only(parseAll(text));
    }

    /** As {@link Json#parse}, but a repeated name is refused, since one of its values would be lost. */
    public static JsonNode parseValid(String text) {
        return only(read(STRICT, text));
    }

    /** The values that stand one after the other; none if anything else is there. */
    public static List<JsonNode> parseAll(String text) {
        return read(ESCAPE.matcher(text).find() ? SLOPPY : UNESCAPED, text);
    }

    private static JsonNode only(List<JsonNode> values) {
        return values.size() == 1 ? values.get(0) : Json.missing();
    }

    private static List<JsonNode> read(JsonFactory factory, String text) {
        try {
            return TreeReader.readAll(factory.createParser(text));
        } catch (IOException notJson) {
            return List.of();
        }
    }
}
