package codexbridge.wire.chat;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.wire.JsonTemplate;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;

/** Applies a profile's {@code values}, {@code inject} and {@code rename}, in that order. Names may be dotted paths. */
final class Rewriter {

    private Rewriter() {}

    static void apply(ChatQuirks.Rewrites quirks, ObjectNode body) {
        for (Map.Entry<String, JsonNode> mapping : quirks.values().properties()) {
            JsonNode current = DottedPath.get(body, mapping.getKey());
            JsonNode mapped = current.isValueNode() ? mapping.getValue().path(current.asText()) : Json.missing();
            if (mapped.equals(BooleanNode.FALSE)) {
                DottedPath.remove(body, mapping.getKey());
            } else if (!mapped.isMissingNode()) {
                DottedPath.set(body, mapping.getKey(), mapped.deepCopy());
            }
        }
        Json.merge(body, JsonTemplate.filled(quirks.inject(), path -> DottedPath.get(body, path), false));
        for (Map.Entry<String, String> rename : quirks.rename().entrySet()) {
            JsonNode value = DottedPath.remove(body, rename.getKey());
            if (value != null) {
                DottedPath.set(body, rename.getValue(), value);
            }
        }
    }
}
