package codexbridge.wire.responses;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.responses.read.InputItem;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.regex.Pattern;

/** Takes out of a history what a Responses provider refuses because another provider put it there. */
public final class RelayHistory {
    private static final Pattern VALID_ID = Pattern.compile("[A-Za-z0-9_-]{1,64}");
    private static final Map<String, String> ID_PREFIXES = Map.of(
            "message", "msg_",
            "reasoning", "rs_",
            "function_call", "fc_",
            "custom_tool_call", "ctc_",
            "tool_search_call", "tsc_",
            "web_search_call", "ws_",
            "agent_message", "amsg_");

    private RelayHistory() {}

    /** {@code effort} is the request's own. */
    public static ArrayNode clean(JsonNode input, Profile.RelayQuirks provider, JsonNode effort) {
        boolean keepsReasoningText = provider.reasoningText();
        JsonNode inForce = effort;
        ArrayNode cleaned = Json.array();
        for (int i = 0; i < input.size(); i++) {
            JsonNode item = input.get(i);
            String sealed = Json.string(item, "encrypted_content");
            if (InputItem.of(item).is(InputItem.Kind.REASONING)) {
                boolean foreign = Envelope.isOurs(sealed)
                        || Ids.isOurs(Json.string(item, "id"))
                        || (!item.path("content").isEmpty() && !keepsReasoningText);
                // Prevents "without its required following item".
                if (!foreign && input.path(i + 1).isObject() && isFromModel(InputItem.of(input.get(i + 1)))) {
                    cleaned.add(withValidIds(item).without("status"));
                }
            } else if (Envelope.isOurs(sealed)) {
                cleaned.add(Json.typed("message").put("role", "user").put("content", Envelope.openSummary(sealed)));
            } else if (item.size() == 2 && InputItem.of(item).effort().isTextual()) {
                // Plain Codex settles its first effort in a warm-up, which HTTP lacks.
                if (!InputItem.of(item).effort().equals(inForce)) {
                    cleaned.add(item);
                }
                inForce = InputItem.of(item).effort();
            } else {
                cleaned.add(item.isObject() ? withValidIds(item) : item);
            }
        }
        if (!provider.isNative()) {
            cleaned.forEach(item -> {
                if (item instanceof ObjectNode copy && copy.has(InputItem.OPENAIS_METADATA)) {
                    copy.remove(InputItem.OPENAIS_METADATA);
                }
            });
        }
        return cleaned;
    }

    private static ObjectNode withValidIds(JsonNode item) {
        ObjectNode copy = Json.shallowCopy(item);
        String id = Json.string(item, "id");
        String prefix = ID_PREFIXES.getOrDefault(item.path("type").asText("message"), "");
        if (Ids.isOurs(id) || !id.startsWith(prefix) || !VALID_ID.matcher(id).matches()) {
            copy.remove("id");
        }
        if (Ids.isOurs(id)) {
            copy.remove("phase");
        }
        String callId = Json.string(item, "call_id");
        if (item.path("call_id").isTextual() && !VALID_ID.matcher(callId).matches()) {
            copy.put("call_id", "call_" + Ids.digest(callId));
        }
        return copy;
    }

    private static boolean isFromModel(InputItem item) {
        return !item.isPrompt()
                && !item.isOutput()
                && !item.is(InputItem.Kind.TOOL_MESSAGE)
                && !item.is(InputItem.Kind.ADDITIONAL_TOOLS);
    }
}
