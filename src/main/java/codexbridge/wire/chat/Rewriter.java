package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.wire.Fields;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Applies a profile's {@code values}, {@code inject}, {@code rename} and {@code drop}, in that order. Names may be dotted paths. */
final class Rewriter {

    private Rewriter() {}

    static void apply(ChatQuirks.Rewrites quirks, ObjectNode body) {
        for (Map.Entry<String, JsonNode> mapping : quirks.values().properties()) {
            JsonNode current = get(body, mapping.getKey());
            JsonNode mapped = current.isValueNode() ? mapping.getValue().path(current.asText()) : Json.missing();
            if (mapped.equals(BooleanNode.FALSE)) {
                remove(body, mapping.getKey());
            } else if (!mapped.isMissingNode()) {
                set(body, mapping.getKey(), mapped.deepCopy());
            }
        }
        Json.merge(body, Fields.filled(quirks.inject(), path -> get(body, path), false));
        for (Map.Entry<String, String> rename : quirks.rename().entrySet()) {
            JsonNode value = remove(body, rename.getKey());
            if (value != null) {
                set(body, rename.getValue(), value);
            }
        }
        quirks.drop().forEach(path -> remove(body, path));
    }

    static JsonNode get(JsonNode parent, String path) {
        int dot = path.indexOf('.');
        return dot < 0 ? parent.path(path) : get(parent.path(path.substring(0, dot)), path.substring(dot + 1));
    }

    static void set(ObjectNode parent, String path, JsonNode value) {
        int dot = path.indexOf('.');
        if (dot < 0) {
            parent.set(path, value);
        } else {
            set(Json.child(parent, path.substring(0, dot)), path.substring(dot + 1), value);
        }
    }

    private static @Nullable JsonNode remove(ObjectNode body, String path) {
        int dot = path.lastIndexOf('.');
        JsonNode parent = dot < 0 ? body : get(body, path.substring(0, dot));
        return parent instanceof ObjectNode object ? object.remove(path.substring(dot + 1)) : null;
    }
}
