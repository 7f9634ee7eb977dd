package codexbridge.provider;

import codexbridge.json.Json;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;

/**
 * How one model's Chat Completions API differs from the usual. docs/configuration.md says what each switch means.
 *
 * @param reasoningPath "" leaves reasoning in the field that it arrived in
 */
public record ChatQuirks(
        Rewrites rewrites,
        Map<String, String> roles,
        String reasoningPath,
        Replay replay,
        Map<String, Finish> finishReasons,
        JsonNode thinkingOn,
        JsonNode thinkingOff,
        boolean thinkTags,
        boolean templateOpensThink,
        boolean reasoningSnapshots,
        List<Turn.ToolChoice.Mode> toolChoices,
        List<Turn.ToolChoice.Mode> toolChoicesThinking,
        boolean strictTools,
        boolean simpleSchemas,
        SchemaSupport schemaSupport,
        CallIdForm callIds,
        boolean userAfterTool,
        boolean alternateRoles,
        boolean singleCalls,
        boolean imageDetail,
        boolean cacheKey) {
    /** Changes to the finished request. Their values are pieces of the provider's JSON, and so stay trees. */
    public record Rewrites(JsonNode values, JsonNode inject, Map<String, String> rename, List<String> drop) {}

    public enum Replay {
        SEEN,
        ALWAYS,
        NEVER
    }

    public enum SchemaSupport {
        ALWAYS,
        WITHOUT_TOOLS,
        JSON_OBJECT,
        NEVER
    }

    /** What a finish reason means. */
    public enum Finish {
        COMPLETED,
        INCOMPLETE,
        FAILED,
        FILTERED,
        OVERFLOW
    }

    public String role(String usual) {
        return roles.getOrDefault(usual, usual);
    }

    public boolean takesLateInstructions() {
        return roles.containsKey("developer");
    }

    public JsonNode fieldsFor(Effort effort) {
        return effort.isOn() ? thinkingOn : effort.isOff() ? thinkingOff : Json.missing();
    }

    public List<Turn.ToolChoice.Mode> toolChoicesAt(Effort effort) {
        return effort.isOff() ? toolChoices : toolChoicesThinking;
    }
}
