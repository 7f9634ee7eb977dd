package codexbridge.wire.responses;

import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.Item;
import codexbridge.turn.Message;
import codexbridge.turn.Part;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.wire.Endpoint;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.TextResults;
import codexbridge.wire.TokenLimits;
import codexbridge.wire.ToolOffer;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** Makes a turn into the forms that every Responses server takes: messages, functions, their calls, and results in text. */
public final class PlainResponsesWire implements Wire {
    @Override
    public WireRequest toProvider(Turn turn, Model model) {
        Turn.Options options = turn.options();
        Turn.Format format = model.settings().abilities().structuredOutput() ? options.format() : null;
        ObjectNode body = Json.object()
                .put("model", model.id())
                .put("stream", model.streams())
                .put("store", false);
        String system = turn.system(format != null && format.schema().isObject());
        body.put("instructions", system.isEmpty() ? null : system);
        ArrayNode input = body.putArray("input");
        turn.history().messages().forEach(message -> add(input, message, model));
        addTools(body, ToolOffer.of(turn, mode -> !model.droppedFields().contains("tool_choice")), turn);
        body.put("max_output_tokens", model.outputLimit(options.maxOutputTokens()))
                .put("temperature", options.temperature())
                .put("top_p", options.topP())
                .put("prompt_cache_key", options.cacheKey());
        Effort effort = model.effort(options.effort());
        body.putObject("reasoning")
                .put("effort", effort.level())
                .put("summary", effort.isOff() ? null : "auto")
                .removeNulls();
        body.putArray("include").add("reasoning.encrypted_content");
        if (format != null) {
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
        return new WireRequest(Endpoint.of(model.profile(), "/responses"), body);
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

    private static void add(ArrayNode input, Message message, Model model) {
        if (message instanceof Message.User user) {
            input.add(user(user.parts()));
        } else if (message instanceof Message.Note note) {
            input.add(user(List.of(new Part.Text(note.marked()))));
        } else if (message instanceof Message.Step step) {
            step.reasoning().forEach(thought -> addThought(input, thought, model));
            if (!step.text().isEmpty()) {
                input.add(Json.typed("message").put("role", "assistant").put("content", step.text()));
            }
            addCalls(input, step.exchanges());
        }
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

    private static void addCalls(ArrayNode input, List<Message.Exchange> exchanges) {
        for (Message.Exchange exchange : exchanges) {
            input.add(Json.typed("function_call")
                    .put("call_id", exchange.id())
                    .put("name", exchange.call().name())
                    .put("arguments", exchange.call().arguments()));
        }
        TextResults results = new TextResults();
        for (Message.Exchange exchange : exchanges) {
            input.add(Json.typed("function_call_output", "output", results.textOf(exchange))
                    .put("call_id", exchange.id()));
        }
        if (!results.pictures().isEmpty()) {
            input.add(user(results.pictures()));
        }
    }

    private static ObjectNode user(List<Part> parts) {
        ObjectNode message = Json.typed("message").put("role", "user");
        if (Part.mediaOf(parts).isEmpty()) {
            return message.set("content", Part.textOf(parts));
        }
        ArrayNode content = message.putArray("content");
        for (Part part : parts) {
            if (part instanceof Part.Picture picture) {
                content.add(Json.typed("input_image", "image_url", picture.url())
                        .put("detail", picture.detail().matches("low|high") ? picture.detail() : "auto"));
            } else if (part instanceof Part.Text text && !text.isBlank()) {
                content.add(Json.typed("input_text", "text", text.value()));
            }
        }
        return message;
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
