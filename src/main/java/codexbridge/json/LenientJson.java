package codexbridge.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;

/**
 * Reads JSON as models write it: with bare line breaks in strings, single quotes, bare names, trailing commas and comments.
 * What could mean two things is still refused, such as a repeated name or an unknown escape.
 */
public final class LenientJson {
    private static final JsonFactory FACTORY = Json.factory()
            .enable(
                    JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS,
                    JsonReadFeature.ALLOW_SINGLE_QUOTES,
                    JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private LenientJson() {}

    /** The value, or a missing node if this is not exactly one. */
    public static JsonNode parse(String text) {
        List<JsonNode> values = parseAll(text);
        return values.size() == 1 ? values.get(0) : Json.missing();
    }

    /** The values that stand one after the other; none if anything else is there. */
    public static List<JsonNode> parseAll(String text) {
        try {
            return TreeReader.readAll(FACTORY.createParser(text));
        } catch (IOException notJson) {
            return List.of();
        }
    }
}
