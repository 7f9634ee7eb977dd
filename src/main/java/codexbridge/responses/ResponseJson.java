package codexbridge.responses;

import codexbridge.json.Json;
import codexbridge.turn.Ids;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** The response object and its parts. Every required field is written, even when it is zero or empty, as the SDKs check. */
final class ResponseJson {
    private ResponseJson() {}

    static ObjectNode inProgress(Request request, String model) {
        ObjectNode body = request.body();
        ObjectNode response = Json.object()
                .put("id", Ids.fresh("resp"))
                .put("object", "response")
                .put("created_at", System.currentTimeMillis() / 1000)
                .put("status", "in_progress")
                .put("model", model)
                .putNull("error")
                .putNull("incomplete_details")
                .putNull("usage")
                .putNull("instructions")
                .put("parallel_tool_calls", body.path("parallel_tool_calls").asBoolean(true))
                .put("store", body.path("store").asBoolean(true))
                .put("tool_choice", "auto");
        response.putArray("output");
        response.putObject("metadata");
        for (String field : List.of("temperature", "top_p", "max_output_tokens", "previous_response_id")) {
            response.set(field, body.get(field));
        }
        ArrayNode tools = response.putArray("tools");
        // Codex reads none of this, and its tools alone would add 30 kB to three events of every turn.
        if (!request.caller().isCodex()) {
            body.path("tools").forEach(tool -> tools.add(withRequiredFields(tool)));
            for (String field : List.of("instructions", "metadata", "tool_choice", "reasoning", "text")) {
                if (body.hasNonNull(field)) {
                    response.set(field, body.get(field));
                }
            }
        }
        return response;
    }

    static ObjectNode usage(Usage usage) {
        ObjectNode json = Json.object()
                .put("input_tokens", usage.input())
                .put("output_tokens", usage.output())
                .put("total_tokens", usage.input() + usage.output());
        json.putObject("input_tokens_details")
                .put("cached_tokens", usage.cached())
                .put("cache_write_tokens", usage.cacheWrites());
        json.putObject("output_tokens_details").put("reasoning_tokens", usage.reasoning());
        return json;
    }

    static Usage usageIn(JsonNode response) {
        JsonNode usage = response.path("usage");
        return new Usage(
                usage.path("input_tokens").asLong(),
                usage.path("input_tokens_details").path("cached_tokens").asLong(),
                usage.path("input_tokens_details").path("cache_write_tokens").asLong(),
                usage.path("output_tokens").asLong(),
                usage.path("output_tokens_details").path("reasoning_tokens").asLong());
    }

    private static JsonNode withRequiredFields(JsonNode tool) {
        if (tool instanceof ObjectNode function && Json.string(tool, "type").equals("function")) {
            return Json.object().put("strict", false).putNull("parameters").setAll(function);
        }
        return tool;
    }
}
