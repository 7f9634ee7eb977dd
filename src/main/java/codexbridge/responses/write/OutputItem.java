package codexbridge.responses.write;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.json.Surrogates;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** An output item on its way to the client: added, then its text in deltas, then done. */
final class OutputItem {
    /** Where an item keeps its text, and what its events are called. */
    enum Channel {
        TEXT("content", "output_text", "response.content_part", "response.output_text"),
        REFUSAL("content", "refusal", "response.content_part", "response.refusal"),
        SUMMARY("summary", "summary_text", "response.reasoning_summary_part", "response.reasoning_summary_text"),
        RAW_REASONING("content", "reasoning_text", "response.content_part", "response.reasoning_text");

        final String list;
        final String index;
        final String partType;
        final String partEvents;
        final String delta;
        final String done;

        Channel(String list, String partType, String partEvents, String textEvents) {
            this.list = list;
            this.index = list + "_index";
            this.partType = partType;
            this.partEvents = partEvents;
            this.delta = textEvents + ".delta";
            this.done = textEvents + ".done";
        }
    }

    private final EventStream stream;
    private final ArrayNode output;
    private final ObjectNode json;
    private final StringBuilder text = new StringBuilder();
    private final ArrayNode logprobs = Json.array();
    private final Surrogates surrogates = new Surrogates();
    private @Nullable Channel channel;

    /** There may be thousands of deltas, so what they share is encoded once, and the rest is filled in anew. */
    private byte[] deltaHead = {};

    private final ObjectNode deltaRest = Json.object();

    /** Announces {@code json}, which joins the stream's output once it is done. */
    OutputItem(EventStream stream, ObjectNode json) {
        this.stream = stream;
        this.output = stream.output().items();
        this.json = json;
        // A stream can switch between thinking and text without end.
        MemoryBudget.keepItem();
        stream.notices().send();
        stream.emit(itemEvent("response.output_item.added"));
    }

    static OutputItem message(EventStream stream) {
        return message(stream, Json.object());
    }

    static OutputItem message(EventStream stream, ObjectNode more) {
        ObjectNode json = Json.typed("message")
                .put("id", Ids.fresh("msg"))
                .put("status", "in_progress")
                .put("role", "assistant")
                .set("content", Json.array());
        return new OutputItem(stream, json.setAll(more));
    }

    static OutputItem reasoning(EventStream stream) {
        ObjectNode json = Json.typed("reasoning").put("id", Ids.fresh("rs"));
        json.putArray("summary");
        json.putArray("content");
        return new OutputItem(stream, json);
    }

    ObjectNode json() {
        return json;
    }

    String text() {
        return text.toString();
    }

    /** An item has one part, so every delta names the same channel. */
    void append(Channel through, String delta, JsonNode deltaLogprobs) {
        if (channel == null) {
            channel = through;
            deltaHead = Json.bytes(partEvent(through, through.delta));
            stream.emit(partEvent(through, through.partEvents + ".added").set("part", part(through, "")));
        }
        text.append(delta);
        if (through == Channel.TEXT) {
            ArrayNode own = deltaLogprobs instanceof ArrayNode given ? given : Json.array();
            deltaRest.set("logprobs", own);
            logprobs.addAll(own);
        }
        stream.emit(through.delta, deltaHead, deltaRest.put("delta", surrogates.whole(delta)));
    }

    /** Gives the finished item another text than its deltas had. Codex keeps only the finished item. */
    void replaceText(String other) {
        text.replace(0, text.length(), other);
    }

    /** Sends a call's whole input as one delta, through the events that begin with {@code events}. */
    void fill(String events, String field, String value) {
        stream.emit(event(events + ".delta").put("delta", value));
        stream.emit(
                event(events + ".done").put("name", Json.string(json, "name")).put(field, value));
        json.put(field, value);
    }

    void close(String status) {
        Channel used = channel;
        if (used != null) {
            String half = surrogates.rest();
            if (!half.isEmpty()) {
                stream.emit(used.delta, deltaHead, deltaRest.put("delta", half));
            }
            String whole = text();
            ObjectNode done = partEvent(used, used.done).put(used == Channel.REFUSAL ? "refusal" : "text", whole);
            stream.emit(used == Channel.TEXT ? done.set("logprobs", logprobs) : done);
            ObjectNode part = part(used, whole);
            stream.emit(partEvent(used, used.partEvents + ".done").set("part", part));
            json.withArrayProperty(used.list).add(part);
        }
        if (json.has("status")) {
            json.put("status", status);
        }
        stream.emit(itemEvent("response.output_item.done"));
        output.add(json);
    }

    private ObjectNode part(Channel of, String value) {
        ObjectNode part = Json.typed(of.partType).put(of == Channel.REFUSAL ? "refusal" : "text", value);
        if (of == Channel.TEXT) {
            part.putArray("annotations");
            part.set("logprobs", logprobs);
        }
        return part;
    }

    private ObjectNode itemEvent(String type) {
        return Json.typed(type).put("output_index", output.size()).set("item", json);
    }

    private ObjectNode event(String type) {
        return Json.typed(type).put("item_id", Json.string(json, "id")).put("output_index", output.size());
    }

    private ObjectNode partEvent(Channel of, String type) {
        return event(type).put(of.index, 0);
    }
}
