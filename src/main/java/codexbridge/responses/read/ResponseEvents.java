package codexbridge.responses.read;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Set;

/** What both the reading and the writing of a Responses stream know of its events. */
public final class ResponseEvents {
    public static final String ITEM_ADDED = "response.output_item.added";
    public static final String ITEM_DONE = "response.output_item.done";
    private static final Set<String> TERMINAL = Set.of("response.completed", "response.incomplete", "response.failed");

    private ResponseEvents() {}

    public static boolean isTerminal(String eventType) {
        return TERMINAL.contains(eventType);
    }

    /** Whether this is a whole answer in the place of a stream. */
    public static boolean isDocument(JsonNode payload) {
        return Json.string(payload, "type").isEmpty() && payload.path("output").isArray();
    }

    /** Whether a response ended at its output limit. */
    public static boolean isCutOff(JsonNode response) {
        return Json.string(response.path("incomplete_details"), "reason").equals("max_output_tokens");
    }
}
