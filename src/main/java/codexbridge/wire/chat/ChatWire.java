package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.provider.Adjustments;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.wire.CacheMarks;
import codexbridge.wire.Endpoint;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.TemplateMessages;
import codexbridge.wire.ToolOffer;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes a turn into a Chat Completions request. */
public final class ChatWire implements Wire {
    @Override
    public WireRequest toProvider(Turn turn, Model model) {
        ChatQuirks quirks = model.chat();
        Turn.Options options = turn.options();
        Effort effort = model.effort(options.effort());
        ObjectNode responseFormat =
                model.settings().abilities().structuredOutput() ? responseFormat(turn, quirks) : null;
        boolean schemaEnforced = responseFormat != null && responseFormat.has("json_schema");

        ObjectNode body = Json.object().put("model", model.id());
        ToolOffer offer = ToolOffer.of(turn, model, effort);
        ArrayNode messages = TemplateMessages.of(
                turn.system(schemaEnforced),
                turn.history(),
                !offer.tools().isEmpty() || !turn.hostedTools().isEmpty(),
                model,
                new ThoughtReplay(model));
        if (model.settings().caching().hasMarks()) {
            messages.forEach(ChatWire::toBlocks);
        }
        body.set("messages", messages);
        addTools(body, offer, turn, quirks);
        body.put("stream", model.streams());
        if (model.streams()) {
            body.putObject("stream_options").put("include_usage", true);
        }
        body.put("max_tokens", model.outputLimit(options.maxOutputTokens()))
                .put("temperature", options.temperature())
                .put("top_p", options.topP())
                .put("presence_penalty", options.presencePenalty())
                .put("frequency_penalty", options.frequencyPenalty())
                .put(
                        "reasoning_effort",
                        model.isClaude() && model.thinksByBudget() && endsInUnsignedCalls(messages)
                                ? null
                                : effort.level())
                .put("prompt_cache_key", quirks.cacheKey() ? options.cacheKey() : null)
                .set("response_format", responseFormat);
        if (!options.stop().isEmpty()) {
            body.set("stop", Json.array(options.stop()));
        }
        if (options.topLogprobs() != null) {
            body.put("logprobs", true).put("top_logprobs", options.topLogprobs());
        }
        Json.merge(body.removeNulls(), quirks.reasoning().fieldsFor(effort));
        Rewriter.apply(quirks.rewrites(), body);
        CacheMarks.add(body, model, options.cacheUse());
        return new WireRequest(Endpoint.of(model.profile(), "/chat/completions"), body);
    }

    @Override
    public ReplyParser fromProvider(Model model, Consumer<ReplyEvent> events) {
        return new ChatParser(model, events);
    }

    @Override
    public CallIdForm callIds(Model model) {
        return model.chat().tools().callIds();
    }

    @Override
    public WireSettings.Paths paths() {
        return new WireSettings.Paths(
                List.of("reasoning_effort", "reasoning.effort", "output_config.effort"),
                List.of("max_tokens", "max_completion_tokens"),
                "response_format.json_schema");
    }

    @Override
    public Adjustments withoutToolChoice(Model model, JsonNode sent, String errorText) {
        String refused = sent.path("tool_choice").isObject()
                ? "named"
                : sent.path("tool_choice").asText();
        Adjustments thinking = Adjustments.setting(
                "chat.tool_choices_thinking",
                without(refused, model.chat().tools().choicesThinking()));
        return errorText.matches("(?s).*(thinking|reasoning).*")
                ? thinking
                : thinking.plus(Adjustments.setting(
                        "chat.tool_choices",
                        without(refused, model.chat().tools().choices())));
    }

    @Override
    public Adjustments plainerFormat(Model model, JsonNode sent, String errorText) {
        if (!Json.string(sent.path("response_format"), "type").equals("json_schema")) {
            return Wire.super.plainerFormat(model, sent, errorText);
        }
        boolean besideTools = model.chat().schemaSupport() == ChatQuirks.SchemaSupport.ALWAYS
                && sent.has("tools")
                && errorText.matches("(?s).*\\b(tools?|functions?)\\b.*");
        return Adjustments.setting("chat.json_schema", TextNode.valueOf(besideTools ? "without_tools" : "json_object"));
    }

    private static JsonNode without(String refused, List<Turn.ToolChoice.Mode> modes) {
        return Json.array(modes.stream()
                .map(mode -> mode.name().toLowerCase(Locale.ROOT))
                .filter(mode -> !mode.equals(refused))
                .toList());
    }

    private static void addTools(ObjectNode body, ToolOffer offer, Turn turn, ChatQuirks quirks) {
        ArrayNode tools = Json.array();
        for (Turn.Tool tool : offer.tools()) {
            ObjectNode function = tools.addObject().put("type", "function").putObject("function");
            function.put("name", tool.name()).set("description", tool.description());
            function.set("parameters", tool.schema());
            if (tool.strict() && quirks.tools().strict()) {
                function.put("strict", true);
            }
        }
        // An empty tool list is refused, and so is a choice or a parallel switch without tools.
        if (tools.addAll(turn.hostedTools()).isEmpty()) {
            return;
        }
        body.set("tools", tools);
        body.put("parallel_tool_calls", turn.options().parallelCalls());
        Turn.ToolChoice choice = offer.choice();
        if (choice != null && choice.mode() == Turn.ToolChoice.Mode.NAMED) {
            body.putObject("tool_choice")
                    .put("type", "function")
                    .putObject("function")
                    .put("name", choice.tool());
        } else if (choice != null) {
            body.put("tool_choice", choice.mode().name().toLowerCase(Locale.ROOT));
        }
    }

    private static @Nullable ObjectNode responseFormat(Turn turn, ChatQuirks quirks) {
        Turn.Format format = turn.options().format();
        ChatQuirks.SchemaSupport support = quirks.schemaSupport();
        if (format == null
                || support == ChatQuirks.SchemaSupport.NEVER
                || (support == ChatQuirks.SchemaSupport.WITHOUT_TOOLS && turn.hasTools())) {
            return null;
        }
        if (support == ChatQuirks.SchemaSupport.JSON_OBJECT || format.schema().isMissingNode()) {
            return Json.typed("json_object");
        }
        ObjectNode responseFormat = Json.typed("json_schema");
        responseFormat
                .putObject("json_schema")
                .put("name", format.name())
                .put("strict", format.strict())
                .set("schema", format.schema());
        return responseFormat;
    }

    /** A mark on a prompt stands on a block. All prompts have that form, so that none changes as the marks move on. Claude refuses an empty block. */
    private static void toBlocks(JsonNode message) {
        JsonNode content = message.path("content");
        if (content.isTextual() && !Json.string(message, "role").matches("assistant|tool")) {
            ((ObjectNode) message)
                    .putArray("content")
                    .add(Json.typed(
                            "text", "text", JsonStrings.isBlank(content) ? TextNode.valueOf("(empty)") : content));
        }
    }

    /** An older Claude refuses to think while calls that it did not sign are under way. */
    private static boolean endsInUnsignedCalls(ArrayNode messages) {
        JsonNode first = Json.missing();
        for (JsonNode message : messages) {
            boolean fromModel = Json.string(message, "role").equals("assistant");
            first = fromModel && !message.has("tool_calls")
                    ? Json.missing()
                    : fromModel && first.isMissingNode() ? message : first;
        }
        return first.isObject() && !first.has(ChatParser.BLOCKS) && !first.has(ChatParser.DETAILS);
    }
}
