package codexbridge.responses.write;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.responses.read.ToolTable;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Calls as output items. {@code input} is a function's arguments, a freeform tool's text, or a search's query. */
public final class CallItems {
    /** A call as the client is to get it. */
    record Call(String id, ToolTable.Declared tool, String input) {}

    private CallItems() {}

    static ObjectNode of(Call call) {
        ToolTable.Declared tool = call.tool();
        ObjectNode item = switch (tool.kind()) {
            case FUNCTION ->
                Json.typed("function_call").put("id", Ids.fresh("fc")).put("arguments", call.input());
            case CUSTOM ->
                Json.typed("custom_tool_call").put("id", Ids.fresh("ctc")).put("input", call.input());
            case SEARCH -> {
                // Codex drops a search whose arguments are not an object, and would wait for nothing.
                JsonNode query = Json.parse(call.input());
                yield Json.typed("tool_search_call")
                        .put("id", Ids.fresh("tsc"))
                        .put("execution", "client")
                        .set(
                                "arguments",
                                query.isObject() ? query : Json.object().put("query", call.input()));
            }
        };
        if (tool.kind() != ToolTable.Kind.SEARCH) {
            item.put("name", tool.name())
                    .put("namespace", tool.namespace().isEmpty() ? null : tool.namespace())
                    .removeNulls();
        }
        return item.put("status", "completed").put("call_id", call.id());
    }

    /** Sends a finished item with its input as one delta, for clients that read only deltas. */
    static void write(EventStream stream, ObjectNode item) {
        ObjectNode opened = item.deepCopy();
        if (item.has("status")) {
            opened.put("status", "in_progress");
        }
        String type = Json.string(item, "type");
        String field = type.equals("function_call") ? "arguments" : "input";
        OutputItem written = new OutputItem(stream, item.path(field).isTextual() ? opened.put(field, "") : opened);
        if (item.path(field).isTextual()) {
            written.fill("response." + type + "_" + field, field, Json.string(item, field));
        }
        written.close(Json.string(item, "status"));
    }
}
