package codexbridge.mend;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Gives the arguments of Codex's own tools the types that it can parse. Only their schemas can be believed: it rewrites all others. */
final class CodexParameters {
    private static final Set<String> NOTHING = Set.of("", "null", "None");
    private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}\\.0+");

    private CodexParameters() {}

    /** A missing node if an argument cannot be made to fit. */
    static JsonNode fit(JsonNode arguments, JsonNode schema) {
        List<String> required = Json.strings(schema.path("required"));
        ObjectNode fitted = Json.object();
        for (Map.Entry<String, JsonNode> argument : arguments.properties()) {
            JsonNode declared = schema.path("properties").path(argument.getKey());
            if (required.contains(argument.getKey())
                    || !saysNothing(argument.getKey(), argument.getValue(), declared)) {
                fitted.set(argument.getKey(), converted(argument.getValue(), declared));
            }
        }
        return fitted.valueStream().anyMatch(JsonNode::isMissingNode) ? Json.missing() : fitted;
    }

    /** Codex refuses an empty justification, shell or model. It takes only empty keystrokes and an empty folder. */
    private static boolean saysNothing(String name, JsonNode value, JsonNode declared) {
        return declared.isObject()
                && value.isValueNode()
                && NOTHING.contains(value.asText())
                && (!fits(value, declared) || (value.asText().isEmpty() && !name.matches("chars|workdir")));
    }

    private static JsonNode converted(JsonNode value, JsonNode declared) {
        JsonNode reading = fits(value, declared)
                ? value
                : value.isIntegralNumber()
                        ? TextNode.valueOf(value.asText())
                        : LenientJson.parse(
                                value.asText().matches("True|False")
                                        ? value.asText().toLowerCase(Locale.ROOT)
                                        : value.asText());
        if (!fits(reading, declared)) {
            return Json.missing();
        }
        // Codex wants whole numbers where its schemas say only "number".
        return reading.isBigDecimal() && WHOLE.matcher(reading.asText()).matches()
                ? LongNode.valueOf(reading.longValue())
                : reading;
    }

    private static boolean fits(JsonNode value, JsonNode declared) {
        String type = Json.string(declared, "type").replace("integer", "number");
        return (type.isEmpty() || type.equalsIgnoreCase(value.getNodeType().name()))
                && (!declared.has("enum") || Json.strings(declared.path("enum")).contains(value.asText()));
    }
}
