package codexbridge.responses.write;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.turn.Envelope;
import codexbridge.turn.Item;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a reply's thinking as reasoning items, each sealed with the state that must come back with it. */
final class ReasoningWriter {
    private static final class Thought {
        final StringBuilder text = new StringBuilder();
        final ObjectNode state = Json.object();
    }

    private final EventStream stream;
    private final String provider;
    private final String model;
    private final OutputItem.Channel channel;
    private final List<Thought> waiting = new ArrayList<>();
    private @Nullable Thought current;
    /** Of the current thought, unless that waits. */
    private @Nullable OutputItem item;

    private String latest = "";

    ReasoningWriter(EventStream stream, String provider, String model) {
        this.stream = stream;
        this.provider = provider;
        this.model = model;
        this.channel = stream.style().thinkingChannel(stream.request());
    }

    /** Adds to the current thought. If there is none it begins one, which with {@code waits} is kept until {@link #flush}. */
    void add(String delta, JsonNode state, boolean waits) {
        if (current == null) {
            MemoryBudget.keepItem();
            current = new Thought();
            item = waits ? null : OutputItem.reasoning(stream);
        }
        if (state instanceof ObjectNode fields) {
            current.state.setAll(fields);
        }
        if (item == null) {
            current.text.append(delta);
        } else if (!delta.isEmpty()) {
            item.append(channel, delta, Json.missing());
        }
    }

    /** Ends the current thought if the client is watching it, since only one item may be open. */
    void makeWay() {
        if (item != null) {
            end();
        }
    }

    void end() {
        if (current != null && item != null) {
            seal(item, current.state);
        } else if (current != null) {
            waiting.add(current);
        }
        current = null;
        item = null;
    }

    /** Writes all that waits. No other item may be open. */
    void flush() {
        end();
        for (Thought thought : waiting) {
            add(thought.text.toString(), thought.state, false);
            end();
        }
        waiting.clear();
    }

    /** The text of the last thought that has one. */
    String latest() {
        end();
        return waiting.stream()
                .map(thought -> thought.text.toString())
                .filter(text -> !text.isEmpty())
                .reduce(latest, (earlier, later) -> later);
    }

    private void seal(OutputItem finished, ObjectNode state) {
        String text = finished.text();
        latest = text.isEmpty() ? latest : text;
        finished.json().put("encrypted_content", Envelope.seal(new Item.Reasoning(provider, model, text, state)));
        finished.close("completed");
    }
}
