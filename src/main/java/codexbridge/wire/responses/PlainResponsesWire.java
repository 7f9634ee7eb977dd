package codexbridge.wire.responses;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.Item;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.TemplateMessages;
import codexbridge.wire.TokenLimits;
import codexbridge.wire.ToolOffer;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Makes a turn into the forms that every Responses server takes: messages, functions, their calls, and results in text.
 *
 * @param callerHeaders of which the server gets those that the relay would pass on
 */
public record PlainResponsesWire(Map<String, String> callerHeaders) implements Wire {
    private static final String THOUGHTS = "thoughts";

    @Override
    public WireRequest toProvider(Turn turn, Model model) {
        Turn.Options options = turn.options();
        Effort effort = model.effort(options.effort());
        ToolOffer offer = ToolOffer.of(turn, model, effort);
        ObjectNode body = Json.object()
                .put("model", model.id())
                .put("stream", model.streams())
                .put("store", false);
        addTools(body, offer, turn);
        ArrayNode input = body.putArray("input");
        // Some servers ignore a format without a word, so the prompt has it too.
        for (JsonNode message : TemplateMessages.of(
                turn.system(false),
                turn.history(),
                body.has("tools"),
                model,
                (said, step) -> step.reasoning()
                        .forEach(thought -> addThought(said.withArrayProperty(THOUGHTS), thought, model)))) {
            if (Json.string(message, "role").equals("system") && input.isEmpty()) {
                body.set("instructions", message.path("content"));
            } else {
                addItems(input, message);
            }
        }
        body.put("max_output_tokens", model.outputLimit(options.maxOutputTokens()))
                .put("temperature", options.temperature())
                .put("top_p", options.topP())
                .put("prompt_cache_key", options.cacheKey());
        body.putObject("reasoning")
                .put("effort", effort.level())
                .put("summary", effort.isOff() ? null : "auto")
                .removeNulls();
        Turn.Format format = options.format();
        if (format != null && model.settings().abilities().structuredOutput()) {
            body.putObject("text")
                    .set(
                            "format",
                            format.schema().isObject()
                                    ? Json.typed("json_schema", "schema", format.schema())
                                            .put("name", format.name())
                                            .put("strict", format.strict())
                                    : Json.typed("json_object"));
        }
        Relay.inject(body.removeNulls(), model.profile());
        return new WireRequest(
                Relay.endpoint(model, "/responses", callerHeaders).without(Relay.DIALECT_HEADER), body);
    }

    @Override
    public ReplyParser fromProvider(Model model, Consumer<ReplyEvent> events) {
        return new ResponsesParser(ResponsesParser.Form.NEUTRAL, model, new TokenLimits(0, 0), events);
    }

    @Override
    public CallIdForm callIds(Model model) {
        return model.chat().tools().callIds();
    }

    @Override
    public WireSettings.Paths paths() {
        return new Relay().paths();
    }

    private static void addItems(ArrayNode input, JsonNode message) {
        JsonNode content = message.path("content");
        message.path(THOUGHTS).forEach(input::add);
        if (Json.string(message, "role").equals("tool")) {
            input.add(
                    Json.typed("function_call_output", "output", content).set("call_id", message.path("tool_call_id")));
        } else if (!message.has("tool_calls") || !JsonStrings.isBlank(content)) {
            input.add(Json.typed(
                            "message",
                            "content",
                            content.isArray()
                                    ? Json.array()
                                            .addAll(content.valueStream()
                                                    .map(PlainResponsesWire::partOf)
                                                    .toList())
                                    : content)
                    .set("role", message.path("role")));
        }
        for (JsonNode call : message.path("tool_calls")) {
            input.add(Json.typed("function_call", "call_id", call.path("id"))
                    .<ObjectNode>setAll((ObjectNode) call.path("function")));
        }
    }

    private static ObjectNode partOf(JsonNode part) {
        JsonNode picture = part.path("image_url");
        return picture.isObject()
                ? Json.typed("input_image", "image_url", picture.path("url"))
                        .put("detail", picture.path("detail").asText("auto"))
                : Json.typed("input_text", "text", part.path("text"));
    }

    /** A server gets its own item back. Thinking that is known only as text goes where the profile asks for that. */
    private static void addThought(ArrayNode input, Item.Reasoning thought, Model model) {
        if (thought.model().equals(model.id())
                && thought.state().path(ResponsesParser.ITEM) instanceof ObjectNode item) {
            input.add(Json.shallowCopy(item).put("type", "reasoning"));
        } else if (model.profile().relayQuirks().reasoningText()
                && !thought.text().isEmpty()) {
            ObjectNode item = Json.typed("reasoning", "summary", Json.array());
            input.add(item.set(
                    "content", Json.array().add(Json.typed("reasoning_text").put("text", thought.text()))));
        }
    }

    private static void addTools(ObjectNode body, ToolOffer offer, Turn turn) {
        ArrayNode tools = Json.array();
        for (Turn.Tool tool : offer.tools()) {
            // Here a function is strict unless it says otherwise.
            tools.add(Json.typed("function", "description", tool.description())
                    .put("name", tool.name())
                    .put("strict", tool.strict())
                    .<ObjectNode>set("parameters", tool.schema()));
        }
        if (tools.addAll(turn.hostedTools()).isEmpty()) {
            return;
        }
        body.put("parallel_tool_calls", turn.options().parallelCalls()).set("tools", tools);
        Turn.ToolChoice choice = offer.choice();
        if (choice != null) {
            body.set(
                    "tool_choice",
                    choice.mode() == Turn.ToolChoice.Mode.NAMED
                            ? Json.typed("function").put("name", choice.tool())
                            : TextNode.valueOf(choice.mode().name().toLowerCase(Locale.ROOT)));
        }
    }
}
