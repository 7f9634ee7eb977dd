package codexbridge.responses.write;

import codexbridge.base.Ids;
import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.responses.read.Request;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** The response object and its parts. Every required field is written, even when it is zero or empty, as the SDKs check. */
final class ResponseJson {
    /** Shared by all responses, so nothing in it is changed in place. */
    private static final ObjectNode DEFAULTS = (ObjectNode) Json.parse("""
        {"completed_at": null, "error": null, "incomplete_details": null, "usage": null, "instructions": null,
         "previous_response_id": null, "max_output_tokens": null, "max_tool_calls": null, "safety_identifier": null,
         "prompt_cache_key": null, "reasoning": null, "temperature": 1, "top_p": 1, "presence_penalty": 0,
         "frequency_penalty": 0, "top_logprobs": 0, "parallel_tool_calls": true, "store": true, "background": false,
         "service_tier": "default", "truncation": "disabled", "tool_choice": "auto", "tools": [], "metadata": {},
         "text": {"format": {"type": "text"}}}""");

    /** Repeated from the request. The tier, truncation and background keep their defaults, since that is how it runs. */
    private static final List<String> SETTINGS = Lists.words("""
            previous_response_id max_output_tokens max_tool_calls safety_identifier prompt_cache_key temperature
            top_p presence_penalty frequency_penalty top_logprobs parallel_tool_calls store""");

    /** By type, the fields that a request may leave out of a tool, a choice or a format, and a response may not. */
    private static final JsonNode REQUIRED = Json.parse("""
        {"function": {"description": null, "parameters": null, "strict": false},
         "allowed_tools": {"mode": "auto"},
         "json_schema": {"name": "answer", "description": null, "strict": false}}""");

    private ResponseJson() {}

    static ObjectNode inProgress(Request request, ReplyStyle style, String model) {
        ObjectNode body = request.body();
        ObjectNode response = Json.object()
                .put("id", Ids.fresh("resp"))
                .put("object", "response")
                .put("created_at", now())
                .put("status", "in_progress")
                .put("model", model)
                .setAll(DEFAULTS);
        response.putArray("output");
        echo(body, SETTINGS, response);
        // Codex reads none of this, and its tools alone would add 30 kB to three events of every turn.
        if (style == ReplyStyle.API) {
            echo(body, List.of("instructions", "metadata", "tool_choice", "reasoning", "text"), response);
            ArrayNode tools = response.putArray("tools");
            body.path("tools").forEach(tool -> tools.add(completed(tool)));
            if (response.path("tool_choice").has("tools")) {
                response.set("tool_choice", completed(response.path("tool_choice")));
            }
            response.set(
                    "reasoning",
                    Json.object()
                            .putNull("effort")
                            .putNull("summary")
                            .<ObjectNode>setAll(Json.copy(response.path("reasoning"))));
            JsonNode text = response.path("text");
            response.set(
                    "text",
                    Json.copy(text)
                            .set(
                                    "format",
                                    text.hasNonNull("format") ? completed(text.path("format")) : Json.typed("text")));
        }
        return response;
    }

    static long now() {
        return System.currentTimeMillis() / 1000;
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

    private static void echo(ObjectNode body, List<String> fields, ObjectNode response) {
        fields.stream().filter(body::hasNonNull).forEach(field -> response.set(field, body.get(field)));
    }

    private static JsonNode completed(JsonNode typed) {
        return REQUIRED.path(Json.string(typed, "type")) instanceof ObjectNode defaults
                ? defaults.deepCopy().setAll((ObjectNode) typed)
                : typed;
    }
}
