package codexbridge.wire.anthropic;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.refusal.ProviderErrors;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import codexbridge.wire.CallList;
import codexbridge.wire.FinishReasons;
import codexbridge.wire.ReplyParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a Messages reply. Events and blocks of unknown types are skipped, as the API asks. */
final class AnthropicParser implements ReplyParser {
    // The keys of a thought's state. Codex stores them, so they never change.
    static final String SIGNATURE = "signature";
    static final String REDACTED = "redacted";
    /** How much text and how many calls came before the thought; absent for none. */
    static final String TEXT_BEFORE = "text_before";

    static final String CALLS_BEFORE = "calls_before";

    private static final int MOST_COUNTS = 64;

    private record ToolUse(JsonNode start, StringBuilder json) {}

    private final FinishReasons reasons;
    private final Consumer<ReplyEvent> events;
    private final List<ToolUse> toolUses = new ArrayList<>();
    private final Map<Integer, ToolUse> byIndex = new HashMap<>();
    private final StringBuilder signature = new StringBuilder();
    private final ObjectNode usage = Json.object();
    private String stopReason = "";
    private String explanation = "";
    private int textLength;

    private boolean hasOutput;

    AnthropicParser(FinishReasons reasons, Consumer<ReplyEvent> events) {
        this.reasons = reasons;
        this.events = events;
    }

    @Override
    public boolean accept(JsonNode event) {

        String type = Json.string(event, "type");
        switch (type) {
            case "message" -> message(event);
            case "message_start" -> count(event.path("message").path("usage"));
            case "content_block_start" -> start(event.path("index").asInt(), event.path("content_block"));
            case "content_block_delta" -> delta(event.path("index").asInt(), event.path("delta"));
            case "content_block_stop" -> stopBlock();
            case "message_delta" -> finish(event.path("delta"), event.path("usage"));
            default -> finish(Json.missing(), event.path("usage"));
        }
        ProviderErrors.rejectError(event);
        return type.equals("message_stop");
    }

    @Override
    public boolean isFinished() {
        return !stopReason.isEmpty();
    }

    @Override
    public boolean hasOutput() {
        return hasOutput || !toolUses.isEmpty();
    }

    @Override
    public Ending end(boolean closed) {
        if (stopReason.isEmpty()) {
            throw Failure.truncated();
        }
        Ending.Stop stop = reasons.stopOf(stopReason, explanation);
        CallList calls = new CallList();
        for (ToolUse use : toolUses) {
            JsonNode input = use.start().path("input");
            String arguments = use.json().isEmpty() && input.isObject()
                    ? Json.text(input)
                    : use.json().toString();
            calls.add(Json.string(use.start(), "id"), Json.string(use.start(), "name"), arguments);
        }
        return new Ending(stop, explanation.isEmpty() ? stopReason : explanation, calls.calls());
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
            case "tool_use" -> {
                CallList.requireRoom(toolUses.size());
                ToolUse use = new ToolUse(MemoryBudget.keep(block), new StringBuilder());
                toolUses.add(use);
                byIndex.put(index, use);
            }
            case "redacted_thinking" -> keep(REDACTED, Json.string(block, "data"));
            case "text", "thinking" -> delta(index, block);
            default -> {}
        }
    }

    private void delta(int index, JsonNode delta) {
        events.accept(new ReplyEvent.Thinking(Json.string(delta, "thinking")));
        events.accept(new ReplyEvent.Text(Json.string(delta, "text")));
        signature.append(MemoryBudget.keep(Json.string(delta, "signature")));
        textLength += Json.string(delta, "text").length();
        hasOutput |= !Json.firstString(delta, "text", "thinking", "signature").isEmpty();
        ToolUse use = byIndex.get(index);
        if (use != null) {
            use.json().append(MemoryBudget.keep(Json.string(delta, "partial_json")));
        }
    }

    private void stopBlock() {
        if (!signature.isEmpty()) {
            keep(SIGNATURE, signature.toString());
            signature.setLength(0);
        }
        events.accept(new ReplyEvent.ThoughtEnd());
    }

    /** Calls and text reach the client apart from the thoughts between them, so each thought remembers its place. */
    private void keep(String key, String value) {
        ObjectNode state = Json.object().put(key, value);
        if (textLength > 0 || !toolUses.isEmpty()) {
            state.put(TEXT_BEFORE, textLength).put(CALLS_BEFORE, toolUses.size());
        }
        events.accept(new ReplyEvent.ThoughtState(state));
    }

    private void finish(JsonNode outcome, JsonNode counts) {
        if (!Json.string(outcome, "stop_reason").isEmpty()) {
            stopReason = Json.string(outcome, "stop_reason");
            explanation = Json.firstString(outcome.path("stop_details"), "explanation", "category");
        }
        // The count in message_start comes before any output, and is only a placeholder.
        hasOutput |= counts.path("output_tokens").asLong() > 0;
        count(counts);
    }

    /** Counts are running totals, and null means unchanged. */
    private void count(JsonNode counts) {
        for (Map.Entry<String, JsonNode> count : counts.properties()) {
            if (!count.getValue().isNull() && count.getKey().contains("tokens") && usage.size() < MOST_COUNTS) {
                usage.set(count.getKey(), MemoryBudget.keep(count.getValue()));
            }
        }
    }

    @Override
    public @Nullable Usage usage() {
        if (usage.isEmpty()) {
            return null;
        }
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
