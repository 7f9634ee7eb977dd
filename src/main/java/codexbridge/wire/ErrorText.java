package codexbridge.wire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The words of an error that tell what went wrong: not the names of its own fields, and nothing that it only quotes. */
final class ErrorText {
    private static final int LONGEST = 4_000;
    /** Where an error quotes the request or the model. */
    private static final Set<String> QUOTES = Set.of("input", "body", "failed_generation", "request_id");
    /** Where it names a field of the request. */
    private static final Set<String> NAMES =
            Set.of("param", "loc", "path", "field", "key", "keys", "property", "additionalProperty");

    private static final Pattern GENERAL_TYPE = Pattern.compile("(?i)^(invalid_request_error|bad ?request(error)?)$");
    /** Pydantic's echo of a value, once it has been printed; and lists of the fields that would have been right. */
    private static final Pattern ASIDES = Pattern.compile(
            "(?is)'input': .*?(?=\\{'type': '\\w+', 'loc'|$)|input_value=.*?(?=, input_type=|$)"
                    + "|(?<=unknown field .{1,60}, )expected .*|\\b(supported|allowed|valid|accepted|known) (param\\w*|fields|keys|arguments|properties)( are:?|:).*");

    private ErrorText() {}

    /** In lower case. {@code message} stands in for an error that is no object. */
    static String of(JsonNode error, String message) {
        StringBuilder said = new StringBuilder(error.path("code").asText(""));
        collect(error.isObject() ? error : TextNode.valueOf(message), false, said);
        return said.substring(0, Math.min(said.length(), LONGEST)).toLowerCase(Locale.ROOT) + " ";
    }

    private static void collect(JsonNode value, boolean isName, StringBuilder words) {
        if (value.isTextual() && words.length() < LONGEST) {
            String text = value.textValue();
            String own = ASIDES.matcher(GENERAL_TYPE
                            .matcher(text.substring(0, Math.min(text.length(), 2 * LONGEST)))
                            .replaceFirst(""))
                    .replaceAll("");
            words.append(' ').append(isName ? "'" + own + "'" : own);
        } else if (value.isArray()) {
            value.forEach(element -> collect(element, isName, words));
        }
        for (Map.Entry<String, JsonNode> field : value.properties()) {
            // Form libraries list their sentences under the name of the field.
            if (field.getValue().path(0).asText().contains(" ")) {
                words.append(" '").append(field.getKey()).append('\'');
            }
            if (!QUOTES.contains(field.getKey())) {
                collect(field.getValue(), NAMES.contains(field.getKey()), words);
            }
        }
    }
}
