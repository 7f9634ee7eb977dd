package codexbridge.mend;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.util.ArrayList;
import java.util.List;

/** Reads a function's arguments, unwraps them, and corrects their names. Only for Codex's own tools are types converted. */
final class FunctionArguments {
    private static final int MOST_LAYERS = 6;
    private static final List<String> ENVELOPES =
            List.of("arguments", "args", "parameters", "params", "input", "properties", "kwargs");

    private FunctionArguments() {}

    /** The arguments made to fit; the same string if they are valid, or cannot be made so. */
    static String mend(String written, Signature tool) {
        JsonNode schema = tool.schema();
        JsonNode valid = LenientJson.parseValid(written);
        JsonNode value = valid.isMissingNode() ? read(written) : valid;
        for (int layer = 0; layer < MOST_LAYERS && !hasRightNames(value, schema); layer++) {
            value = unwrapped(value, tool);
        }
        if (value.isObject() && !hasRightNames(value, schema)) {
            value = ParameterNames.fit(value, schema);
        }
        if (value.isObject() && tool.isCodexs()) {
            value = CodexParameters.fit(value, schema);
        }
        return !hasRequiredNames(value, schema) || value.equals(valid) ? written : Json.text(value);
    }

    /** The one value in a text that is not quite JSON. A missing bracket is never added: the text may have been cut. */
    static JsonNode read(String written) {
        String text = written;
        for (int layer = 0; layer < MOST_LAYERS; layer++) {
            JsonNode value = LenientJson.parse(text);
            String inner = Wrappers.withoutToken(Wrappers.withoutFence(text)).strip();
            if (!value.isMissingNode() || inner.isEmpty()) {
                return value;
            }
            text = inner.equals(text) && text.endsWith("}") ? text.substring(0, text.length() - 1) : inner;
        }
        return Json.missing();
    }

    private static boolean hasRightNames(JsonNode value, JsonNode schema) {
        boolean closed = schema.path("additionalProperties").equals(BooleanNode.FALSE);
        return hasRequiredNames(value, schema)
                && (!closed || ParameterNames.unknownIn(value, schema).isEmpty());
    }

    private static boolean hasRequiredNames(JsonNode value, JsonNode schema) {
        return value.isObject()
                && Json.strings(schema.path("required")).stream().allMatch(value::has);
    }

    /** One layer less: encoded twice, in a list, under a word such as "arguments", or beside the tool's own name. */
    private static JsonNode unwrapped(JsonNode value, Signature tool) {
        if (value.isTextual()) {
            return read(value.asText());
        }
        if (value.isArray()) {
            return value.size() == 1 ? value.get(0) : value;
        }
        List<String> names = List.of(tool.alias(), tool.name());
        List<String> keys = new ArrayList<>(ParameterNames.unknownIn(value, tool.schema()));
        boolean allUnknown = keys.size() == value.size();
        keys.removeIf(key -> key.equals("name") && names.contains(value.get(key).asText()));
        if (!allUnknown || keys.size() != 1 || !(ENVELOPES.contains(keys.get(0)) || names.contains(keys.get(0)))) {
            return value;
        }
        JsonNode inner = value.get(keys.get(0));
        JsonNode decoded = inner.isTextual() ? LenientJson.parse(inner.asText()) : inner;
        return decoded.isObject() ? decoded : value;
    }
}
