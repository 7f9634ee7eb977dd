package codexbridge.config;

import static codexbridge.config.Shape.AMOUNT;
import static codexbridge.config.Shape.ANYTHING;
import static codexbridge.config.Shape.COUNT;
import static codexbridge.config.Shape.FLAG;
import static codexbridge.config.Shape.TEXT;
import static codexbridge.config.Shape.listOf;
import static codexbridge.config.Shape.oneOf;
import static codexbridge.config.Shape.table;
import static codexbridge.config.Shape.tableOf;
import static java.util.Map.entry;

import java.util.List;
import java.util.Map;

/** Every key that a profile may have. docs/configuration.md says what each means. */
final class ProfileShape {
    private static final Shape TOOL_CHOICES = listOf(oneOf(ChatQuirks.ALL_TOOL_CHOICES));

    private static final Shape CHAT = table(Map.ofEntries(
            entry("values", tableOf(tableOf(ANYTHING))),
            entry("inject", tableOf(ANYTHING)),
            entry("rename", tableOf(TEXT)),
            entry("drop", listOf(TEXT)),
            entry(
                    "roles",
                    table(Map.of("system", TEXT, "developer", TEXT, "user", TEXT, "assistant", TEXT, "tool", TEXT))),
            entry("reasoning_path", TEXT),
            entry("reasoning_replay", oneOf("seen", "always", "never")),
            entry("finish_reasons", tableOf(oneOf("completed", "incomplete", "failed", "filtered", "overflow"))),
            entry("thinking_on", tableOf(ANYTHING)),
            entry("thinking_off", tableOf(ANYTHING)),
            entry("think_tags", FLAG),
            entry("tool_choices", TOOL_CHOICES),
            entry("tool_choices_thinking", TOOL_CHOICES),
            entry("strict_tools", FLAG),
            entry("simple_schemas", FLAG),
            entry("json_schema", oneOf("always", "without_tools", "json_object", "never")),
            entry("call_ids", oneOf("plain", "loose", "nine")),
            entry("user_after_tool", FLAG),
            entry("image_detail", FLAG),
            entry("cache_key", FLAG)));

    private static final Shape MODEL = table(Map.of(
            "context_window", COUNT,
            "max_output_tokens", COUNT,
            "vision", FLAG,
            "efforts", listOf(oneOf(Effort.LADDER)),
            "default_effort", oneOf(Effort.LADDER),
            "price", table(Map.of("input", AMOUNT, "cached", AMOUNT, "output", AMOUNT)),
            "thinking_style", oneOf("adaptive", "budget", "level"),
            "bound_thinking", FLAG,
            "forced_tool_choice", FLAG,
            "chat", CHAT));

    private static final Shape THINKING = (file, path, value) ->
            (value.asText().contains("$") ? TEXT : oneOf("enabled", "disabled")).check(file, path, value);

    private static final Shape PROFILE = table(Map.ofEntries(
            entry("extends", TEXT),
            entry("wire", oneOf(Profile.WIRES)),
            entry("base_url", TEXT),
            entry("api_key", TEXT),
            entry("key_optional", FLAG),
            entry("auth", oneOf("key", "oauth", "forward", "none")),
            entry("model", TEXT),
            entry("thinking", THINKING),
            entry("stream", FLAG),
            entry(
                    "timeout_seconds",
                    Shape.of(
                            value -> value.isNumber() && value.doubleValue() >= 0.001 && value.doubleValue() <= 86_400,
                            "a number of seconds above 0, at most 86400, without quotes")),
            entry("headers", tableOf(TEXT)),
            entry("query", tableOf(TEXT)),
            entry("scripted", FLAG),
            entry("models", tableOf(MODEL)),
            entry(
                    "lookup",
                    table(Map.of(
                            "window",
                            listOf(Shape.of(
                                    value -> value.asText().matches("(GET|POST) /[\\w/.-]*"),
                                    "a list of requests such as \"GET /props\"")),
                            "hint",
                            TEXT))),
            entry("chat", CHAT),
            entry(
                    "responses",
                    table(Map.of("drop", listOf(TEXT), "inject", tableOf(ANYTHING), "reasoning_text", FLAG)))));

    private ProfileShape() {}

    static void check(TomlFile file) {
        PROFILE.check(file, List.of(), file.tree());
    }
}
