package codexbridge.responses;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Passes a Responses provider's events on as they are, or makes events from its whole answer. */
public final class RelayWriter {
    private static final Set<String> TERMINAL = Set.of("response.completed", "response.incomplete", "response.failed");

    private final EventStream stream;
    private final ArrayNode output;
    private @Nullable ObjectNode finished;

    public RelayWriter(EventStream stream) {
        this.stream = stream;
        this.output = stream.newOutput();
    }

    /** Returns whether this ended the response. */
    public boolean accept(ObjectNode payload) {
        String type = Json.string(payload, "type");
        if (type.isEmpty() && payload.path("output").isArray()) {
            replay(payload);
        } else if (TERMINAL.contains(type)) {
            ObjectNode response = Json.object().setAll(Json.child(payload, "response"));
            // Some backends leave the output out of their last event.
            finished = response.path("output").isEmpty() ? response.set("output", output) : response;
            stream.end(payload, finished);
        } else if (type.equals("response.created") || type.equals("response.in_progress")) {
            stream.adopt(payload.path("response"));
            stream.emit(payload);
        } else {
            stream.begin();
            stream.emit(payload);
            if (type.equals("response.output_item.done")) {
                output.add(payload.path("item"));
            }
        }
        return finished != null;
    }

    /** The provider's counts; throws a {@link Failure} if it has not ended the response. */
    public Usage usage() {
        if (finished == null) {
            throw Failure.truncated();
        }
        return ResponseJson.usageIn(finished);
    }

    private void replay(ObjectNode response) {
        ObjectNode started = Json.object()
                .<ObjectNode>setAll(response)
                .put("status", "in_progress")
                .putNull("usage")
                .set("output", Json.array());
        accept(EventStream.lifecycle("response.created", started));
        accept(EventStream.lifecycle("response.in_progress", started));
        for (JsonNode item : response.path("output")) {
            if (item instanceof ObjectNode whole) {
                replayItem(whole);
            }
        }
        String status = "response." + Json.string(response, "status");
        accept(EventStream.lifecycle(TERMINAL.contains(status) ? status : "response.completed", response));
    }

    /** A call and a message of one text get their delta, for clients that read only deltas. Any other item goes out whole. */
    private void replayItem(ObjectNode item) {
        JsonNode part = item.path("content").path(0);
        boolean plainText = item.path("content").size() == 1
                && Json.string(part, "type").equals("output_text")
                && part.path("annotations").isEmpty();
        OutputItem replayed;
        if (plainText) {
            replayed = new OutputItem(stream, output, item.deepCopy().set("content", Json.array()));
            replayed.append(OutputItem.Channel.TEXT, Json.string(part, "text"), part.path("logprobs"));
        } else if (Json.string(item, "type").equals("function_call")) {
            replayed = new OutputItem(stream, output, item.deepCopy().put("arguments", ""));
            replayed.fill("response.function_call_arguments", "arguments", Json.string(item, "arguments"));
        } else {
            replayed = new OutputItem(stream, output, item.deepCopy());
        }
        replayed.close(Json.string(item, "status"));
    }
}
