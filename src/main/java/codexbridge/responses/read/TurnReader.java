package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import codexbridge.turn.History;
import codexbridge.turn.HistoryRepair;
import codexbridge.turn.Item;
import codexbridge.turn.Part;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a request into the neutral form. */
public record TurnReader(Request request, ToolTable tools, UnsupportedInput unsupported) {
    public TurnReader(Request request, InputPolicy policy, ToolFilter filter) {
        this(
                request,
                new ToolTable(request, filter),
                new UnsupportedInput(request, policy, filter.skipped(), new LinkedHashSet<>()));
    }

    public Turn turnFor(
            HistoryRepair.Audience audience, Function<Part.Media, String> objection, Turn.CacheUse cacheUse) {
        unsupported.ofRequest();
        List<Item> items =
                ItemReader.read(request, tools, new PartReader(unsupported, objection), describesFoundTools());
        History history = HistoryRepair.repair(items, audience);
        // A summary needs no tools. They are sent only to keep the prefix that the provider has cached.
        return request.isCompaction() && cacheUse == Turn.CacheUse.NONE
                ? new Turn(history, List.of(), List.of(), options(cacheUse))
                : new Turn(history, callable(), tools.hosted(), options(cacheUse));
    }

    /** Whether the tools that a search finds stay in its result. Added to the list, they would cost the whole prompt cache. */
    public boolean describesFoundTools() {
        return tools.hasSearch() && unsupported.policy().mayOmit();
    }

    /** Words for Codex's user on what the turn has left out. */
    public Set<String> notices() {
        return unsupported.notices();
    }

    private List<Turn.Tool> callable() {
        JsonNode choice = request.body().path("tool_choice");
        if (!Json.string(choice, "type").equals("allowed_tools")) {
            return tools.offered().stream()
                    .filter(tool -> !(describesFoundTools() && tools.wasFound(tool)))
                    .toList();
        }
        Set<String> allowed =
                choice.path("tools").valueStream().map(this::aliasOf).collect(Collectors.toSet());
        return tools.offered().stream()
                .filter(tool -> allowed.contains(tool.name()))
                .toList();
    }

    private Turn.Options options(Turn.CacheUse cacheUse) {
        ObjectNode body = request.body();
        JsonNode stop = body.path("stop");
        boolean logprobs = body.path("top_logprobs").asLong() > 0
                || Json.strings(body.path("include")).contains("message.output_text.logprobs");
        return new Turn.Options(
                toolChoice(body.path("tool_choice")),
                body.hasNonNull("parallel_tool_calls")
                        ? body.path("parallel_tool_calls").asBoolean()
                        : null,
                body.hasNonNull("max_output_tokens") ? count("max_output_tokens", 1) : null,
                body.hasNonNull("temperature") ? body.path("temperature").decimalValue() : null,
                body.hasNonNull("top_p") ? body.path("top_p").decimalValue() : null,
                penalty("presence_penalty"),
                penalty("frequency_penalty"),
                stop.isTextual() ? List.of(stop.textValue()) : Json.strings(stop),
                logprobs ? count("top_logprobs", 0) : null,
                request.effort().isEmpty() ? null : request.effort(),
                request.triggersCompaction() ? null : format(body.path("text").path("format")),
                body.path("prompt_cache_key").textValue(),
                cacheUse);
    }

    /** Zero is every provider's default, and some refuse the field. */
    private @Nullable BigDecimal penalty(String field) {
        BigDecimal value = request.body().path(field).decimalValue();
        return value.signum() == 0 ? null : value;
    }

    private long count(String field, long least) {
        double value = request.body().path(field).asDouble();
        if (value < least || value > Integer.MAX_VALUE || value != Math.rint(value)) {
            throw Failure.badRequest(field + " must be a whole number, " + least + " or more.");
        }
        return (long) value;
    }

    private Turn.@Nullable ToolChoice toolChoice(JsonNode choice) {
        String mode = choice.isObject() ? Json.firstString(choice, "mode", "type") : choice.asText("");
        return switch (mode) {
            case "" -> null;
            case "none" -> new Turn.ToolChoice(Turn.ToolChoice.Mode.NONE, "");
            case "required" -> {
                if (callable().isEmpty()) {
                    throw Failure.badRequest(
                            "tool_choice requires a call, and this model is offered no function. Add one, or choose a Responses provider for OpenAI's built-in tools.");
                }
                yield new Turn.ToolChoice(Turn.ToolChoice.Mode.REQUIRED, "");
            }
            case "function", "custom" -> {
                String alias = aliasOf(choice.has("function") ? choice.path("function") : choice);
                if (tools.offered().stream().noneMatch(tool -> tool.name().equals(alias))) {
                    throw Failure.badRequest("tool_choice names a tool that is not among the tools.");
                }
                yield new Turn.ToolChoice(Turn.ToolChoice.Mode.NAMED, alias);
            }
            case "auto", "allowed_tools" -> Turn.ToolChoice.AUTO;
            default ->
                throw Failure.badRequest(
                        choice.isObject()
                                ? "tool_choice forces a tool of type " + mode
                                        + ", which this provider cannot be made to run. Force a function, or choose a Responses provider."
                                : "tool_choice must be auto, none, required or an object that names a tool.");
        };
    }

    private String aliasOf(JsonNode tool) {
        return tools.aliasOf(Json.string(tool, "namespace"), Json.string(tool, "name"));
    }

    private static Turn.@Nullable Format format(JsonNode format) {
        String type = Json.string(format, "type");
        if (type.equals("json_schema") && !format.path("schema").isObject()) {
            throw Failure.badRequest("text.format of type json_schema needs a schema object.");
        }
        return type.equals("json_schema") || type.equals("json_object")
                ? new Turn.Format(
                        format.path("name").asText("answer"),
                        Json.string(format, "description"),
                        format.path("schema"),
                        format.path("strict").asBoolean())
                : null;
    }
}
