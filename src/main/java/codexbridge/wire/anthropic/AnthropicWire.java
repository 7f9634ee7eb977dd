package codexbridge.wire.anthropic;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.turn.Failure;
import codexbridge.turn.Message;
import codexbridge.turn.Part;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.wire.CacheMarks;
import codexbridge.wire.Endpoint;
import codexbridge.wire.FinishReasons;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.Schemas;
import codexbridge.wire.ToolOffer;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Consumer;

/** Makes a turn into a Messages request. */
public final class AnthropicWire implements Wire {
    /** The output limit of a model with no entry, since the field is required; also the room left after a thinking budget. */
    private static final long ANSWER_TOKENS = 8_192;

    private static final int LEAST_BUDGET = 1_024;

    private static final List<String> PICTURE_TYPES = List.of("image/jpeg", "image/png", "image/gif", "image/webp");

    private static final String BINDING_BETA = "thinking-binding-controls-2026-08-01";

    @Override
    public WireRequest toProvider(Turn turn, Model model) {
        Turn.Options options = turn.options();
        Effort effort = model.effort(options.effort());
        List<Message> history = turn.history().framedByUser();
        boolean byBudget = model.thinksByBudget();
        boolean thinks = byBudget
                ? effort.isOn() && !AnthropicMessages.endsInUnsignedToolTurn(history) && hasRoomToThink(options)
                : !effort.isOff();
        long limit =
                requireNonNullElse(model.outputLimit(options.maxOutputTokens()), model.withinCeiling(ANSWER_TOKENS));
        Endpoint endpoint = Endpoint.of(model, "/messages");

        ObjectNode body =
                Json.object().put("model", model.id()).put("max_tokens", limit).put("stream", model.streams());
        addSystemAndFormat(body, turn, model.settings().abilities().structuredOutput());
        body.set("messages", AnthropicMessages.toProvider(history, thinks));
        CacheMarks.add(body, model, options.cacheUse());
        boolean mayForce = model.settings().abilities().forcedToolChoice() && !(byBudget && thinks);
        addTools(
                body,
                ToolOffer.of(
                        turn,
                        mode -> !model.droppedFields().contains("tool_choice")
                                && (mayForce
                                        || mode == Turn.ToolChoice.Mode.AUTO
                                        || mode == Turn.ToolChoice.Mode.NONE)),
                turn);
        if (!options.stop().isEmpty()) {
            body.set("stop_sequences", Json.array(options.stop()));
        }
        if (!thinks) {
            addSampling(body, options, byBudget);
            if (effort.isOff() && model.efforts().contains(Effort.NONE)) {
                body.set("thinking", Json.typed("disabled"));
            }
        } else if (byBudget) {
            long answer = Math.min(limit, ANSWER_TOKENS);
            long whole = options.maxOutputTokens() != null
                    ? limit
                    : Math.max(limit, model.withinCeiling(effort.budget() + answer));
            body.put("max_tokens", whole);
            body.set(
                    "thinking",
                    Json.typed("enabled")
                            .put(
                                    "budget_tokens",
                                    Math.min(
                                            effort.budget(),
                                            Math.max(LEAST_BUDGET, Math.max(whole - answer, whole / 2)))));
        } else {
            body.set("thinking", Json.typed("adaptive").put("display", "summarized"));
            if (effort.level() != null) {
                Json.child(body, "output_config").put("effort", effort.level());
            }
        }
        // Prevents "bound to a different conversation" after a compaction or a change of tools.
        if (thinks && model.settings().thinking().isBound()) {
            Json.child(body, "thinking").putObject("block_binding").put("prefix_mismatch_behavior", "drop_block");
            endpoint = endpoint.adding("anthropic-beta", BINDING_BETA);
        }
        return Endpoint.isPublished(model) ? published(model, endpoint, body) : new WireRequest(endpoint, body);
    }

    @Override
    public String objectionTo(Part.Media media, Model model) {
        Part.Media.Inline picture = media instanceof Part.Picture ? media.inline() : null;
        long megabytes = model.settings().limits().maxImageMegabytes();
        return picture != null
                        && (picture.base64().length() > megabytes << 20 || !PICTURE_TYPES.contains(picture.mediaType()))
                ? "this model takes only JPEG, PNG, GIF and WebP of up to " + megabytes + " MB"
                : "";
    }

    @Override
    public ReplyParser fromProvider(Model model, Consumer<ReplyEvent> events) {
        return new AnthropicParser(new FinishReasons(model), events);
    }

    @Override
    public WireSettings.Paths paths() {
        return new WireSettings.Paths(List.of("output_config.effort"), List.of("max_tokens"), "output_config.format");
    }

    @Override
    public Adjustments withoutToolChoice(Model model, JsonNode sent, String errorText) {
        return Json.string(sent.path("tool_choice"), "type").matches("any|tool")
                ? Adjustments.setting("forced_tool_choice", BooleanNode.FALSE)
                : Wire.super.withoutToolChoice(model, sent, errorText);
    }

    /** Vertex wants the model in the path, and the version in the body. */
    private static WireRequest published(Model model, Endpoint usual, ObjectNode body) {
        String path = "/models/" + Endpoint.escape(model.id()).replace("%40", "@")
                + (model.streams() ? ":streamRawPredict" : ":rawPredict");
        return new WireRequest(
                new Endpoint(Endpoint.of(model, path).url(), usual.headers()).without("anthropic-version"),
                body.put("anthropic_version", "vertex-2023-10-16").without("model"));
    }

    private static void addSystemAndFormat(ObjectNode body, Turn turn, boolean enforced) {
        Turn.Format format = turn.options().format();
        if (enforced && format != null && format.schema().isObject() && Schemas.mayBeClosed(format.schema())) {
            Json.child(body, "output_config")
                    .set("format", Json.typed("json_schema", "schema", Schemas.closed(format.schema())));
        }
        String system = turn.system(body.has("output_config"));
        if (!system.isEmpty()) {
            body.putArray("system").add(Json.typed("text").put("text", system));
        }
    }

    /** Only the older, budget-style models take sampling: one of the two settings, and a temperature up to 1. */
    private static void addSampling(ObjectNode body, Turn.Options options, boolean accepted) {
        BigDecimal temperature = options.temperature();
        if (accepted && temperature != null) {
            body.put("temperature", temperature.min(BigDecimal.ONE));
        } else if (accepted && options.topP() != null) {
            body.put("top_p", options.topP());
        }
    }

    private static void addTools(ObjectNode body, ToolOffer offer, Turn turn) {
        ArrayNode tools = Json.array();
        for (Turn.Tool tool : offer.tools()) {
            tools.addObject()
                    .put("name", tool.name())
                    .<ObjectNode>set("description", tool.description())
                    .set("input_schema", tool.schema());
        }
        if (tools.addAll(turn.hostedTools()).isEmpty()) {
            return;
        }
        body.set("tools", tools);
        Turn.ToolChoice wanted = requireNonNullElse(offer.choice(), Turn.ToolChoice.AUTO);
        ObjectNode choice = switch (wanted.mode()) {
            case AUTO -> Json.typed("auto");
            case NONE -> Json.typed("none");
            case REQUIRED -> Json.typed("any");
            case NAMED -> Json.typed("tool").put("name", wanted.tool());
        };
        if (Boolean.FALSE.equals(turn.options().parallelCalls()) && wanted.mode() != Turn.ToolChoice.Mode.NONE) {
            choice.put("disable_parallel_tool_use", true);
        }
        body.set("tool_choice", choice);
    }

    /** A client's limit covers the thinking too. Thinking that it has not asked for gives way to it. */
    private static boolean hasRoomToThink(Turn.Options options) {
        boolean hasRoom = options.maxOutputTokens() == null || options.maxOutputTokens() > LEAST_BUDGET;
        if (!hasRoom && options.effort() != null) {
            throw Failure.badRequest("this model needs more than " + LEAST_BUDGET
                    + " tokens to think. Raise max_output_tokens, or set reasoning.effort to none.");
        }
        return hasRoom;
    }
}
