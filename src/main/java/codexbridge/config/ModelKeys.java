package codexbridge.config;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.ModelNames;
import codexbridge.provider.ModelSettings;
import codexbridge.provider.ModelTable;
import codexbridge.provider.Protocol;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The keys of a {@code [models."ID"]} table and of a {@code [chat]} table. docs/configuration.md says what each means. */
final class ModelKeys {
    static final String CACHE_TTL = "cache_ttl";
    static final String PRICE = "price";
    static final String LONG_PROMPT = "long_prompt";
    static final String KNOWN_AS = "known_as";

    private static final ValueShape EFFORT = ValueShape.oneOf(Effort.LADDER);

    private ModelKeys() {}

    static ModelSettings settings(Table model, Protocol usual) {
        Protocol protocol = model.choice("wire", usual);
        // LayeredModels reads this one, from a model's own entry alone.
        model.flag(ModelTable.OFFERED, true);
        String makersName = model.text(KNOWN_AS);
        boolean isClaude = ModelNames.isClaude(makersName);
        boolean hasMarks = model.flag(Model.CACHE_MARKS, protocol == Protocol.ANTHROPIC || isClaude)
                && (protocol == Protocol.ANTHROPIC || protocol == Protocol.CHAT);
        return new ModelSettings(
                protocol,
                makersName,
                model.text("publisher"),
                limits(model),
                abilities(model, protocol, isClaude),
                thinking(model, protocol),
                new ModelSettings.Caching(
                        hasMarks,
                        model.flag("automatic_cache", protocol == Protocol.ANTHROPIC),
                        model.get(CACHE_TTL, ValueShape.oneOf(List.of("5m", "1h")))
                                .asText()
                                .equals("1h")),
                priceOf(model),
                model.texts(ModelTable.DROP),
                model.table("chat", ModelKeys::chat));
    }

    private static ModelSettings.Limits limits(Table model) {
        return new ModelSettings.Limits(
                model.count(ListedModel.WINDOW),
                model.count("max_output_tokens"),
                model.count("output_ceiling"),
                model.count("max_images"),
                requireNonNullElse(model.count("max_image_mb"), 10L),
                model.count("max_tools"));
    }

    private static ModelSettings.Abilities abilities(Table model, Protocol protocol, boolean isClaude) {
        JsonNode vision = model.get("vision", ValueShape.FLAG);
        JsonNode plain = model.get(Model.PLAIN_RESPONSES, ValueShape.FLAG);
        return new ModelSettings.Abilities(
                vision.isMissingNode() ? null : vision.asBoolean(),
                model.flag("stream", true),
                model.flag("structured_output", true),
                model.flag("forced_tool_choice", true),
                model.flag("plain_parameter_names", protocol == Protocol.ANTHROPIC || isClaude),
                model.flag("fit_search_tool", true),
                model.flag("tool_search", false),
                model.flag("calls_need_tools", isClaude),
                (plain.isMissingNode() && protocol != Protocol.AZURE) ? null : plain.asBoolean());
    }

    private static ModelSettings.Thinking thinking(Table model, Protocol protocol) {
        JsonNode efforts = model.get("efforts", ValueShape.listOf(EFFORT));
        return new ModelSettings.Thinking(
                efforts.isMissingNode() ? null : Json.strings(efforts),
                model.get("default_effort", EFFORT).asText(),
                model.choice(
                        "thinking_style",
                        protocol == Protocol.ANTHROPIC
                                ? ModelSettings.ThinkingStyle.BUDGET
                                : ModelSettings.ThinkingStyle.LEVEL),
                model.flag("bound_thinking", false));
    }

    static ChatQuirks chat(Table chat) {
        return new ChatQuirks(
                new ChatQuirks.Rewrites(
                        chat.get("values", ValueShape.tableOf(ValueShape.tableOf(ValueShape.ANYTHING))),
                        chat.fields("inject"),
                        chat.each("rename", Table::text),
                        chat.texts("drop")),
                new ChatQuirks.Messages(
                        chat.table("roles", ModelKeys::roles),
                        chat.flag("user_after_tool", true),
                        chat.flag("alternate_roles", false),
                        chat.flag("image_detail", false)),
                reasoning(chat),
                tools(chat),
                chat.each("finish_reasons", (reasons, reason) -> reasons.choice(reason, ChatQuirks.Finish.COMPLETED)),
                chat.choice("json_schema", ChatQuirks.SchemaSupport.ALWAYS),
                chat.flag("cache_key", false));
    }

    private static ChatQuirks.Reasoning reasoning(Table chat) {
        return new ChatQuirks.Reasoning(
                chat.text("reasoning_path"),
                chat.choice("reasoning_replay", ChatQuirks.Replay.SEEN),
                chat.fields("thinking_on"),
                chat.fields("thinking_off"),
                chat.flag("think_tags", false),
                chat.flag("template_opens_think", false),
                chat.flag("reasoning_snapshots", false));
    }

    private static ChatQuirks.Tools tools(Table chat) {
        List<Turn.ToolChoice.Mode> choices =
                chat.choices("tool_choices", Turn.ToolChoice.Mode.class, List.of(Turn.ToolChoice.Mode.values()));
        return new ChatQuirks.Tools(
                choices,
                chat.choices("tool_choices_thinking", Turn.ToolChoice.Mode.class, choices),
                chat.flag("strict_tools", false),
                chat.flag("simple_schemas", false),
                chat.choice("call_ids", CallIdForm.PLAIN),
                chat.flag("single_calls", false));
    }

    /** {@code price = false} takes away one that a profile has inherited. */
    private static ModelSettings.@Nullable Price priceOf(Table model) {
        JsonNode written = model.get(PRICE, ValueShape.ANYTHING);
        return written.isMissingNode() || written.equals(BooleanNode.FALSE) || written.equals(Json.object())
                ? null
                : model.table(PRICE, ModelKeys::price);
    }

    private static ModelSettings.Price price(Table price) {
        double input = price.get("input", ValueShape.AMOUNT).asDouble();
        return new ModelSettings.Price(
                price.get("above", ValueShape.AMOUNT).asLong(),
                input,
                price.get("cached", ValueShape.AMOUNT).asDouble(input),
                price.get("cache_write", ValueShape.AMOUNT).asDouble(input),
                price.get("cache_write_1h", ValueShape.AMOUNT).asDouble(2 * input),
                price.get("output", ValueShape.AMOUNT).asDouble(),
                price.fields(LONG_PROMPT).isEmpty() ? null : price.table(LONG_PROMPT, ModelKeys::price));
    }

    private static Map<String, String> roles(Table table) {
        Map<String, String> roles = new HashMap<>();
        for (String role : List.of("system", "developer", "user", "assistant", "tool")) {
            JsonNode name = table.get(role, ValueShape.TEXT);
            if (name.isTextual()) {
                roles.put(role, name.textValue());
            }
        }
        return roles;
    }
}
