package codexbridge.wire.anthropic;

import codexbridge.json.Json;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.Ids;
import codexbridge.turn.Item;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import codexbridge.wire.ProviderErrors;
import codexbridge.wire.Wire;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads a Messages reply. Events and blocks of unknown types are skipped, as the API asks. */
final class AnthropicLift implements Wire.Lift {
    // The keys of a thought's state. Codex stores them, so they never change.
    static final String SIGNATURE = "signature";
    static final String REDACTED = "redacted";

    private record ToolUse(JsonNode start, StringBuilder json) {}

    private final Consumer<ReplyEvent> events;
    private final Map<Integer, ToolUse> toolUses = new LinkedHashMap<>();
    private final StringBuilder signature = new StringBuilder();
    private final ObjectNode usage = Json.object();
    private String stopReason = "";
    private String explanation = "";

    AnthropicLift(Consumer<ReplyEvent> events) {
        this.events = events;
    }

    @Override
    public boolean accept(JsonNode event) {
        ProviderErrors.rejectError(event);
        String type = Json.string(event, "type");
        switch (type) {
            case "message" -> message(event);
            case "message_start" -> count(event.path("message").path("usage"));
            case "content_block_start" -> start(event.path("index").asInt(), event.path("content_block"));
            case "content_block_delta" -> delta(event.path("index").asInt(), event.path("delta"));
            case "content_block_stop" -> stopBlock();
            case "message_delta" -> finish(event.path("delta"), event.path("usage"));
            default -> {}
        }
        return type.equals("message_stop");
    }

    @Override
    public Ending end(boolean closed) {
        Ending.Stop stop = switch (stopReason) {
            case "" -> throw Failure.truncated();
            case "model_context_window_exceeded" ->
                throw new Failure(Failure.Kind.OVERFLOW, "the answer ran into the end of the context window");
            case "max_tokens", "pause_turn" -> Ending.Stop.OUTPUT_LIMIT;
            case "refusal" -> Ending.Stop.FILTERED;
            default -> Ending.Stop.COMPLETE;
        };
        List<Item.Call> calls = new ArrayList<>();
        for (ToolUse use : toolUses.values()) {
            JsonNode input = use.start().path("input");
            String arguments = use.json().isEmpty() && input.isObject()
                    ? Json.text(input)
                    : use.json().toString();
            String id = Json.string(use.start(), "id");
            calls.add(
                    new Item.Call(id.isEmpty() ? Ids.fresh("call") : id, Json.string(use.start(), "name"), arguments));
        }
        return new Ending(
                stop, explanation.isEmpty() ? stopReason : explanation, calls, usage.isEmpty() ? null : usage());
    }

    private void message(JsonNode message) {
        int index = 0;
        for (JsonNode block : message.path("content")) {
            start(index++, block);
            stopBlock();
        }
        finish(message, message.path("usage"));
    }

    private void start(int index, JsonNode block) {
        switch (Json.string(block, "type")) {
            case "tool_use" -> toolUses.put(index, new ToolUse(block, new StringBuilder()));
            case "redacted_thinking" ->
                events.accept(new ReplyEvent.ThoughtState(Json.object().put(REDACTED, Json.string(block, "data"))));
            case "text", "thinking" -> delta(index, block);
            default -> {}
        }
    }

    private void delta(int index, JsonNode delta) {
        events.accept(new ReplyEvent.Thinking(Json.string(delta, "thinking")));
        events.accept(new ReplyEvent.Text(Json.string(delta, "text")));
        signature.append(Json.string(delta, "signature"));
        ToolUse use = toolUses.get(index);
        if (use != null) {
            use.json().append(Json.string(delta, "partial_json"));
        }
    }

    private void stopBlock() {
        if (!signature.isEmpty()) {
            events.accept(new ReplyEvent.ThoughtState(Json.object().put(SIGNATURE, signature.toString())));
            signature.setLength(0);
        }
        events.accept(new ReplyEvent.ThoughtEnd());
    }

    private void finish(JsonNode outcome, JsonNode counts) {
        if (!Json.string(outcome, "stop_reason").isEmpty()) {
            stopReason = Json.string(outcome, "stop_reason");
            explanation = Json.firstString(outcome.path("stop_details"), "explanation", "category");
        }
        count(counts);
    }

    /** Counts are running totals, and null means unchanged. */
    private void count(JsonNode counts) {
        for (Map.Entry<String, JsonNode> count : counts.properties()) {
            if (!count.getValue().isNull()) {
                usage.set(count.getKey(), count.getValue());
            }
        }
    }

    private Usage usage() {
        long cached = usage.path("cache_read_input_tokens").asLong();
        long written = usage.path("cache_creation_input_tokens").asLong();
        return new Usage(
                usage.path("input_tokens").asLong() + written + cached,
                cached,
                written,
                usage.path("output_tokens").asLong(),
                usage.path("output_tokens_details").path("thinking_tokens").asLong());
    }
}
