package codexbridge.config;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** A model's {@code [chat]} table, with the default of each switch. */
public record ChatQuirks(JsonNode table) {
    static final List<String> ALL_TOOL_CHOICES = List.of("auto", "none", "required", "named");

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

    public JsonNode values() {
        return table.path("values");
    }

    public JsonNode inject() {
        return table.path("inject");
    }

    public JsonNode rename() {
        return table.path("rename");
    }

    public List<String> drop() {
        return Json.strings(table.path("drop"));
    }

    public String role(String usual) {
        return table.path("roles").path(usual).asText(usual);
    }

    public boolean takesLateInstructions() {
        return table.path("roles").has("developer");
    }

    /** "" leaves reasoning in the field that it arrived in. */
    public String reasoningPath() {
        return Json.string(table, "reasoning_path");
    }

    public Replay replay() {
        return Profile.choice(table, "reasoning_replay", Replay.SEEN);
    }

    /** What the profile says that this finish reason means, or "". */
    public String finishReason(String reason) {
        return Json.string(table.path("finish_reasons"), reason);
    }

    public JsonNode fieldsFor(Effort effort) {
        return effort.isOn() ? table.path("thinking_on") : effort.isOff() ? table.path("thinking_off") : Json.missing();
    }

    public List<String> toolChoices(Effort effort) {
        JsonNode choices = table.path(
                !effort.isOff() && table.has("tool_choices_thinking") ? "tool_choices_thinking" : "tool_choices");
        return choices.isArray() ? Json.strings(choices) : ALL_TOOL_CHOICES;
    }

    public SchemaSupport schemaSupport() {
        return Profile.choice(table, "json_schema", SchemaSupport.ALWAYS);
    }

    public String callIds() {
        return table.path("call_ids").asText("plain");
    }

    public boolean thinkTags() {
        return table.path("think_tags").asBoolean(false);
    }

    public boolean strictTools() {
        return table.path("strict_tools").asBoolean(false);
    }

    public boolean simpleSchemas() {
        return table.path("simple_schemas").asBoolean(false);
    }

    public boolean userAfterTool() {
        return table.path("user_after_tool").asBoolean(true);
    }

    public boolean imageDetail() {
        return table.path("image_detail").asBoolean(false);
    }

    public boolean cacheKey() {
        return table.path("cache_key").asBoolean(false);
    }
}
