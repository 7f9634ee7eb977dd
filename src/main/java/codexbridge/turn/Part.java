package codexbridge.turn;

import codexbridge.base.Lists;
import codexbridge.json.JsonStrings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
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
            return JsonStrings.isBlank(value);
        }
    }

    /** A file by data URL or web address. */
    sealed interface Media extends Part {
        record Inline(String mediaType, String base64) {}

        /** As a JSON string. */
        JsonNode url();

        /** The type and content of a data URL; null for a web address. */
        default @Nullable Inline inline() {
            String text = url().asText();
            int comma = text.startsWith("data:") ? text.indexOf(',') : -1;
            return comma < 0
                    ? null
                    : new Inline(
                            text.substring("data:".length(), comma).replaceFirst(";.*", ""), text.substring(comma + 1));
        }
    }

    /** {@code detail} is "" when the client named none. */
    record Picture(JsonNode url, String detail) implements Media {}

    /** Only for a wire that takes one. {@code name} is "" when the client gave none. */
    record Pdf(JsonNode url, String name) implements Media {
        public static final String TYPE = "application/pdf";
    }

    /** The text parts as one JSON string, each on lines of its own. */
    static JsonNode textOf(List<Part> parts) {
        if (parts.size() == 1 && parts.get(0) instanceof Text only) {
            return only.value();
        }
        StringJoiner joined = new StringJoiner("\n");
        Lists.ofType(Text.class, parts).forEach(text -> joined.add(text.value().asText()));
        return TextNode.valueOf(joined.toString());
    }

    static List<Media> mediaOf(List<Part> parts) {
        return Lists.ofType(Media.class, parts);
    }
}
