package codexbridge.wire;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Finds and removes the fields of a request by dotted paths, which lead through every element of a list. */
public final class Fields {
    private Fields() {}

    public static boolean has(JsonNode value, String path) {
        String[] steps = path.split("\\.", 2);
        if (value.isArray()) {
            return value.valueStream().anyMatch(element -> has(element, path));
        }
        return steps.length == 1 ? value.has(path) : has(value.path(steps[0]), steps[1]);
    }

    /** Copies what it changes, since parts of a body belong to the client's request. A table that it empties goes too. */
    public static JsonNode without(JsonNode value, String path) {
        if (!has(value, path)) {
            return value;
        }
        if (value.isArray()) {
            return Json.array()
                    .addAll(value.valueStream()
                            .map(element -> without(element, path))
                            .toList());
        }
        String[] steps = path.split("\\.", 2);
        ObjectNode copy = Json.object().setAll((ObjectNode) value);
        JsonNode inner = steps.length == 1 ? Json.missing() : without(value.path(steps[0]), steps[1]);
        return inner.isEmpty() ? copy.without(steps[0]) : copy.set(steps[0], inner);
    }
}
