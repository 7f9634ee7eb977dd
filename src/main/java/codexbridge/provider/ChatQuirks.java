package codexbridge.provider;

import codexbridge.json.Json;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;

/** How one model's Chat Completions API differs from the usual. docs/configuration.md says what each switch means. */
public record ChatQuirks(
        Rewrites rewrites,
        Messages messages,
        Reasoning reasoning,
        Tools tools,
        Map<String, Finish> finishReasons,
        SchemaSupport schemaSupport,
        boolean cacheKey) {
    /** Changes to the finished request. Their values are pieces of the provider's JSON, and so stay trees. */
    public record Rewrites(JsonNode values, JsonNode inject, Map<String, String> rename, List<String> drop) {}

    public record Messages(
            Map<String, String> roles, boolean userAfterTool, boolean alternateRoles, boolean imageDetail) {
        public String role(String usual) {
            return roles.getOrDefault(usual, usual);
        }

        public boolean takesLateInstructions() {
            return roles.containsKey("developer");
        }
    }

    /** A {@code path} of "" leaves reasoning in the field that it arrived in. */
    public record Reasoning(
            String path,
            Replay replay,
            JsonNode thinkingOn,
            JsonNode thinkingOff,
            boolean thinkTags,
            boolean templateOpensThink,
            boolean snapshots) {
        public JsonNode fieldsFor(Effort effort) {
            return effort.isOn() ? thinkingOn : effort.isOff() ? thinkingOff : Json.missing();
        }
    }

    public record Tools(
            List<Turn.ToolChoice.Mode> choices,
            List<Turn.ToolChoice.Mode> choicesThinking,
            boolean strict,
            boolean simpleSchemas,
            CallIdForm callIds,
            boolean singleCalls) {
        public List<Turn.ToolChoice.Mode> choicesAt(Effort effort) {
            return effort.isOff() ? choices : choicesThinking;
        }
    }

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
}
