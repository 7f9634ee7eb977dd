package codexbridge.mend;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.util.ArrayList;
import java.util.List;

/** Fits a function's arguments to its schema: reads them, unwraps them, and corrects their names and types. */
final class FunctionArguments {
    private static final int MOST_LAYERS = 6;
    private static final List<String> ENVELOPES =
            List.of("arguments", "args", "parameters", "params", "input", "properties", "kwargs");

    private FunctionArguments() {}

    /** The arguments made to fit; the same string if they are valid, or cannot be made so. */
    static String mend(String written, Signature tool) {
        JsonNode schema = tool.schema();
        SchemaCheck check = new SchemaCheck(schema);
        JsonNode strict = Json.parse(written);
        JsonNode value = strict.isMissingNode() ? read(written) : strict;
        for (int layer = 0; layer < MOST_LAYERS && !isValid(value, schema, check); layer++) {
            value = unwrapped(value, tool);
        }
        if (value.isObject() && !isValid(value, schema, check)) {
            JsonNode named = ParameterNames.fit(value, schema);
            value = new Values(check)
                    .fit(tool.isCodexs() ? CodexParameters.withoutBlanks(named, schema, check) : named, schema, 0);
        }
        if (!value.isObject() || check.gaveUp()) {
            return written;
        }
        JsonNode mended = tool.isCodexs() ? CodexParameters.withWholeNumbers(value) : value;
        return mended.equals(strict) ? written : Json.text(mended);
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

    private static boolean isValid(JsonNode value, JsonNode schema, SchemaCheck check) {
        boolean closed = schema.path("additionalProperties").equals(BooleanNode.FALSE);
        return value.isObject()
                && check.fits(value, schema, 0)
                && (!closed || ParameterNames.unknownIn(value, schema).isEmpty());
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
