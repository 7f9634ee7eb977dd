package codexbridge.wire.responses;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Completes a response's counts. Codex asks for the whole answer again if one of them is missing. */
final class ReportedUsage {
    private ReportedUsage() {}

    static void complete(ObjectNode response) {
        if (!Json.isPresent(response.path("usage"))) {
            return;
        }
        ObjectNode usage = Json.child(response, "usage");
        long total = usage.path("total_tokens").asLong();
        long output = countIn(usage, "output_tokens", "completion_tokens");
        long input = countIn(usage, "input_tokens", "prompt_tokens");
        input = input > 0 ? input : Math.max(0, total - output);
        if (input == 0) {
            // Codex then makes its own estimate; with zeros it would never compact.
            response.remove("usage");
            return;
        }
        usage.put("input_tokens", input)
                .put("output_tokens", output > 0 ? output : Math.max(0, total - input))
                .put("total_tokens", total > 0 ? total : input + output);
        completeDetails(usage, "input_tokens_details", "prompt_tokens_details", "cached_tokens");
        completeDetails(usage, "output_tokens_details", "completion_tokens_details", "reasoning_tokens");
    }

    /** Some gateways keep the names of Chat Completions. */
    private static long countIn(JsonNode usage, String name, String chatName) {
        return Math.max(usage.path(name).asLong(), usage.path(chatName).asLong());
    }

    private static void completeDetails(ObjectNode usage, String name, String chatName, String count) {
        if (usage.has(name) || usage.has(chatName)) {
            long value = Math.max(
                    usage.path(name).path(count).asLong(),
                    usage.path(chatName).path(count).asLong());
            Json.child(usage, name).put(count, value).removeNulls();
        }
    }
}
