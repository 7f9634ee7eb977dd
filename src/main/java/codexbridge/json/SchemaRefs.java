package codexbridge.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLDecoder;
import java.util.stream.Stream;

/** Follows the references within one JSON Schema. */
public final class SchemaRefs {
    private SchemaRefs() {}

    /** What a schema's local {@code $ref} points to, or a missing node. */
    public static JsonNode resolve(JsonNode root, JsonNode schema) {
        String reference = Json.string(schema, "$ref");
        if (reference.isEmpty()) {
            return Json.missing();
        }
        if (!reference.equals("#") && !reference.startsWith("#/")) {
            return Stream.of("$defs", "definitions")
                    .flatMap(table -> root.path(table).valueStream())
                    .filter(named -> reference.equals(Json.string(named, "$id"))
                            || reference.equals("#" + Json.string(named, "$anchor")))
                    .findFirst()
                    .orElse(Json.missing());
        }
        JsonNode asWritten = root.at(reference.substring(1));
        try {
            // A reference is a URL's fragment, though not every generator escapes it as one.
            return asWritten.isMissingNode()
                    ? root.at(URLDecoder.decode(reference.substring(1).replace("+", "%2B"), UTF_8))
                    : asWritten;
        } catch (IllegalArgumentException notEscaped) {
            return asWritten;
        }
    }
}
