package codexbridge.wire.responses;

import codexbridge.json.Json;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** Reads and completes a response's counts. Codex asks for the whole answer again if one of them is missing. */
final class ReportedUsage {
    private ReportedUsage() {}

    /** Null if nothing was counted. */
    static @Nullable Usage of(JsonNode usage) {
        long total = usage.path("total_tokens").asLong();
        long output = countIn(usage, "output_tokens", "completion_tokens");
        long input = countIn(usage, "input_tokens", "prompt_tokens");
        input = input > 0 ? input : Math.max(0, total - output);
        JsonNode ofInput = usage.has("input_tokens_details")
                ? usage.path("input_tokens_details")
                : usage.path("prompt_tokens_details");
        JsonNode ofOutput = usage.has("output_tokens_details")
                ? usage.path("output_tokens_details")
                : usage.path("completion_tokens_details");
        return input + output == 0
                ? null
                : new Usage(
                        input,
                        ofInput.path("cached_tokens").asLong(),
                        ofInput.path("cache_write_tokens").asLong(),
                        output > 0 ? output : total - input,
                        ofOutput.path("reasoning_tokens").asLong());
    }

    static void complete(ObjectNode response) {
        Usage counted = of(response.path("usage"));
        if (counted == null || counted.input() == 0) {
            // Codex then makes its own estimate; with zeros it would never compact.
            if (response.hasNonNull("usage")) {
                response.remove("usage");
            }
            return;
        }
        ObjectNode usage = Json.child(response, "usage");
        long total = usage.path("total_tokens").asLong();
        usage.put("input_tokens", counted.input())
                .put("output_tokens", counted.output())
                .put("total_tokens", total > 0 ? total : counted.input() + counted.output());
        if (usage.has("input_tokens_details") || usage.has("prompt_tokens_details")) {
            Json.child(usage, "input_tokens_details")
                    .put("cached_tokens", counted.cached())
                    .removeNulls();
        }
        if (usage.has("output_tokens_details") || usage.has("completion_tokens_details")) {
            Json.child(usage, "output_tokens_details")
                    .put("reasoning_tokens", counted.reasoning())
                    .removeNulls();
        }
    }

    /** Some gateways keep the names of Chat Completions. */
    private static long countIn(JsonNode usage, String name, String chatName) {
        return Math.max(usage.path(name).asLong(), usage.path(chatName).asLong());
    }
}
