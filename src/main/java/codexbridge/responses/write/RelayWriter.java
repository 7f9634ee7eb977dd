package codexbridge.responses.write;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.json.Surrogates;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.ResponseEvents;
import codexbridge.turn.Ending;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** Passes a Responses server's events on as they are, or makes events from its whole answer. It reviews nothing. */
public final class RelayWriter implements ResponseWriter {
    private final EventStream stream;
    private final Surrogates surrogates = new Surrogates();

    /** The number of items before this reply's first. */
    private int offset;

    private ObjectNode last = Json.object();

    public RelayWriter(EventStream stream) {
        this.stream = stream;
        this.offset = stream.output().items().size();
    }

    @Override
    public void accept(ReplyEvent event) {
        relay(((ReplyEvent.Verbatim) event).event());
    }

    @Override
    public Outcome.Answered finish(Ending ending, @Nullable Usage usage) {
        ObjectNode response = Json.child(last, "response");
        if (ending.stop() == Ending.Stop.OUTPUT_LIMIT) {
            beginItem();
        }
        if (stream.output().hadDuds() && usage != null) {
            response.set("usage", stream.output().usageWith(usage));
        }
        // Some backends leave the output out of their last event.
        if (offset > 0
                || stream.output().hadDuds()
                || (response.path("output").isEmpty()
                        && !stream.output().items().isEmpty())) {
            response.set("output", stream.output().items());
        }
        return new Outcome.Answered(last, response);
    }

    void relay(ObjectNode event) {
        String type = Json.string(event, "type");
        if (ResponseEvents.isDocument(event)) {
            replay(event);
        } else if (ResponseEvents.isTerminal(type)) {
            last = event;
        } else if (type.equals("response.created") || type.equals("response.in_progress")) {
            stream.adopt(event);
        } else {
            pass(event);
            if (type.equals(ResponseEvents.ITEM_DONE) && event.path("item") instanceof ObjectNode item) {
                stream.output().items().add(MemoryBudget.keep(item));
            }
        }
    }

    private void beginItem() {
        stream.begin();
        offset += stream.notices().send();
    }

    private void pass(ObjectNode event) {
        beginItem();
        if (offset > 0 && event.has("output_index")) {
            event.put("output_index", event.path("output_index").asInt() + offset);
        }
        if (event.path("delta").isTextual()) {
            event.put("delta", surrogates.whole(Json.string(event, "delta")));
        } else {
            surrogates.rest();
        }
        stream.emit(event);
    }

    private void replay(ObjectNode response) {
        ObjectNode started = Json.shallowCopy(response)
                .put("status", "in_progress")
                .putNull("usage")
                .set("output", Json.array());
        relay(EventStream.lifecycle("response.created", started));
        relay(EventStream.lifecycle("response.in_progress", started));
        for (JsonNode item : response.path("output")) {
            if (item instanceof ObjectNode object) {
                replayItem(object);
            }
        }
        String status = "response." + Json.string(response, "status");
        relay(EventStream.lifecycle(ResponseEvents.isTerminal(status) ? status : "response.completed", response));
    }

    /** A call and a message of one text get their delta, for clients that read only deltas. Any other item goes out whole. */
    void replayItem(ObjectNode item) {
        beginItem();
        JsonNode part = item.path("content").path(0);
        boolean plainText = item.path("content").size() == 1
                && Json.string(part, "type").equals("output_text")
                && part.path("annotations").isEmpty();
        if (InputItem.of(item).isCall()) {
            CallItems.write(stream, item);
            return;
        }
        OutputItem replayed =
                new OutputItem(stream, plainText ? item.deepCopy().set("content", Json.array()) : item.deepCopy());
        if (plainText) {
            replayed.append(OutputItem.Channel.TEXT, Json.string(part, "text"), part.path("logprobs"));
        }
        replayed.close(Json.string(item, "status"));
    }
}
