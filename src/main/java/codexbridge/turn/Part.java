package codexbridge.turn;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A piece of a user message or of a tool result. */
public sealed interface Part {
    /** {@code value} is a JSON string, so that a long text can go from one request to the other without being decoded. */
    record Text(JsonNode value) implements Part {
        public Text(String text) {
            this(TextNode.valueOf(text));
        }

        public boolean isBlank() {
            return Json.isBlank(value);
        }
    }

    /** A picture by data URL or web address, as a JSON string; {@code detail} is "" when the client named none. */
    record Picture(JsonNode url, String detail) implements Part {
        public record Inline(String mediaType, String base64) {}

        /** Null for a web address. */
        public @Nullable Inline inline() {
            String text = url.asText();
            int comma = text.startsWith("data:") ? text.indexOf(',') : -1;
            return comma < 0
                    ? null
                    : new Inline(
                            text.substring("data:".length(), comma).replaceFirst(";.*", ""), text.substring(comma + 1));
        }
    }

    /** The text parts as one JSON string, each on lines of its own. */
    static JsonNode textOf(List<Part> parts) {
        if (parts.size() == 1 && parts.get(0) instanceof Text only) {
            return only.value();
        }
        StringJoiner joined = new StringJoiner("\n");
        for (Part part : parts) {
            if (part instanceof Text text) {
                joined.add(text.value().asText());
            }
        }
        return TextNode.valueOf(joined.toString());
    }

    static List<Picture> picturesOf(List<Part> parts) {
        List<Picture> pictures = new ArrayList<>();
        for (Part part : parts) {
            if (part instanceof Picture picture) {
                pictures.add(picture);
            }
        }
        return pictures;
    }
}
