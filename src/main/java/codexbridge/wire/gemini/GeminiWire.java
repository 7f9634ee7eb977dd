package codexbridge.wire.gemini;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.turn.Part;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.wire.Endpoint;
import codexbridge.wire.FinishReasons;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.ToolOffer;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.Consumer;

/** Makes a turn into a generateContent request. */
public final class GeminiWire implements Wire {
    @Override
    public WireRequest toProvider(Turn turn, Model model) {
        // The models that think by budget are also those that take no JSON mode beside tools and no picture in a
        // result.
        boolean older = model.thinksByBudget();
        ObjectNode config = generationConfig(turn.options(), model, older);
        Turn.Format format = turn.options().format();
        if (format != null && model.settings().abilities().structuredOutput() && !(older && turn.hasTools())) {
            config.put("responseMimeType", "application/json");
            if (format.schema().isObject()) {
                config.set("responseJsonSchema", format.schema());
            }
        }
        ObjectNode body = Json.object();
        String system = turn.system(config.has("responseJsonSchema"));
        if (!system.isEmpty()) {
            body.putObject("systemInstruction").putArray("parts").addObject().put("text", system);
        }
        body.set(
                "contents",
                new GeminiContents(model.id(), !older).toProvider(turn.history().framedByUser()));
        addTools(body, turn, !model.droppedFields().contains("toolConfig"));
        body.set("generationConfig", config);
        String method = model.streams() ? ":streamGenerateContent?alt=sse" : ":generateContent";
        return new WireRequest(
                Endpoint.of(model, "/models/" + Endpoint.escape(model.id().replaceFirst("^models/", "")) + method),
                body);
    }

    @Override
    public String objectionTo(Part.Media media, Model model) {
        return "";
    }

    @Override
    public ReplyParser fromProvider(Model model, Consumer<ReplyEvent> events) {
        return new GeminiParser(new FinishReasons(model), events);
    }

    @Override
    public WireSettings.Paths paths() {
        return new WireSettings.Paths(
                List.of("generationConfig.thinkingConfig.thinkingLevel"),
                List.of("generationConfig.maxOutputTokens"),
                "generationConfig.responseJsonSchema");
    }

    @Override
    public Adjustments withoutToolChoice(Model model, JsonNode sent, String errorText) {
        return Adjustments.dropping(List.of("toolConfig"));
    }

    private static ObjectNode generationConfig(Turn.Options options, Model model, boolean byBudget) {
        ObjectNode config = Json.object()
                .put("maxOutputTokens", model.outputLimit(options.maxOutputTokens()))
                .put("temperature", options.temperature())
                .put("topP", options.topP())
                .put("presencePenalty", options.presencePenalty())
                .put("frequencyPenalty", options.frequencyPenalty())
                .removeNulls();
        if (!options.stop().isEmpty()) {
            config.set("stopSequences", Json.array(options.stop()));
        }
        Effort effort = model.effort(options.effort());
        if (!model.efforts().isEmpty()) {
            ObjectNode thinking = config.putObject("thinkingConfig").put("includeThoughts", !effort.isOff());
            if (effort.level() != null && (byBudget || effort.isOff())) {
                thinking.put("thinkingBudget", effort.budget());
            } else if (effort.level() != null) {
                thinking.put("thinkingLevel", effort.level());
            }
        }
        return config;
    }

    private static void addTools(ObjectNode body, Turn turn, boolean takesChoice) {
        List<Turn.Tool> tools = ToolOffer.of(turn, mode -> takesChoice).tools();
        turn.hostedTools().forEach(tool -> body.withArrayProperty("tools").add(tool));
        if (tools.isEmpty()) {
            return;
        }
        ArrayNode declarations = body.withArrayProperty("tools").addObject().putArray("functionDeclarations");
        for (Turn.Tool tool : tools) {
            declarations
                    .addObject()
                    .put("name", tool.name())
                    .<ObjectNode>set("description", tool.description())
                    .set("parametersJsonSchema", tool.schema());
        }
        Turn.ToolChoice choice = requireNonNullElse(turn.options().toolChoice(), Turn.ToolChoice.AUTO);
        ObjectNode calling = body.putObject("toolConfig").putObject("functionCallingConfig");
        calling.put(
                "mode",
                switch (choice.mode()) {
                    case AUTO -> "AUTO";
                    case NONE -> "NONE";
                    case REQUIRED, NAMED -> "ANY";
                });
        if (choice.mode() == Turn.ToolChoice.Mode.NAMED) {
            calling.putArray("allowedFunctionNames").add(choice.tool());
        }
    }
}
