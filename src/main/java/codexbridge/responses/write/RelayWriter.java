package codexbridge.responses.write;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.json.Surrogates;
import codexbridge.mend.Dud;
import codexbridge.responses.read.InputItem;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Passes a Responses provider's events on as they are, or makes events from its whole answer. With a {@link ReplyReview}, calls
 * are mended as they finish, a dud is told, and a summary waits until it is whole.
 */
public final class RelayWriter {
    private static final Set<String> TERMINAL = Set.of("response.completed", "response.incomplete", "response.failed");
    private static final String ITEM_DONE = "response.output_item.done";

    private final EventStream stream;
    private final @Nullable ReplyReview review;
    private final boolean holds;
    /** The number of items before this reply's first. */
    private int offset;

    private final List<JsonNode> items = new ArrayList<>();
    private final Set<List<String>> calls = new HashSet<>();
    private final Surrogates surrogates = new Surrogates();
    private @Nullable Outcome outcome;
    private boolean mended;

    /** {@code review} is null for a client that gets the provider's reply untouched. */
    public RelayWriter(EventStream stream, @Nullable ReplyReview review) {
        this.stream = stream;
        this.review = review;
        this.holds = review != null && stream.request().isCompaction();
        this.offset = stream.output().items().size();
    }

    /** Returns whether this ended the provider's reply. */
    public boolean accept(ObjectNode payload) {
        String type = Json.string(payload, "type");
        if (type.isEmpty() && payload.path("output").isArray()) {
            replay(payload);
        } else if (TERMINAL.contains(type)) {
            outcome = end(payload);
        } else if (type.equals("response.created") || type.equals("response.in_progress")) {
            stream.adopt(payload);
        } else if (type.equals(ITEM_DONE) && payload.path("item") instanceof ObjectNode item) {
            reviewed(item).ifPresent(kept -> {
                pass(payload.set("item", kept));
                stream.output().items().add(kept);
            });
        } else if (!holds) {
            pass(payload);
        }
        return outcome != null;
    }

    public Outcome outcome() {
        return outcome == null ? new Outcome.Refused(Failure.truncated()) : outcome;
    }

    public static boolean isTerminal(String eventType) {
        return TERMINAL.contains(eventType);
    }

    /** Whether a response ended at its output limit. */
    public static boolean isCutOff(JsonNode response) {
        return Json.string(response.path("incomplete_details"), "reason").equals("max_output_tokens");
    }

    /** The counts in a terminal event or a whole answer; null if there are none. */
    public static @Nullable Usage usageIn(JsonNode payload) {
        JsonNode response = payload.has("response") ? payload.path("response") : payload;
        return response.path("usage").isObject() ? ResponseJson.usageIn(response) : null;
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

    /** Takes note of a finished item, and returns what is to go out for it now. */
    private Optional<ObjectNode> reviewed(ObjectNode item) {
        ObjectNode kept = item;
        if (review != null && InputItem.of(item).isCall()) {
            String id = Json.string(item, "call_id");
            if (!calls.add(List.of(
                            id, Json.string(item, "name"), InputItem.of(item).callInput()))
                    && !id.isEmpty()) {
                review.mended("call-sent-twice");
                mended = true;
                return Optional.empty();
            }
            kept = review.restore(item);
            mended |= !kept.equals(item);
        }
        items.add(MemoryBudget.keep(kept));
        return holds ? Optional.empty() : Optional.of(kept);
    }

    private Outcome end(ObjectNode event) {
        ObjectNode response = Json.child(event, "response");

        Usage usage = ResponseJson.usageIn(response);
        Dud dud = review == null ? null : RelayedDuds.find(review, Json.string(event, "type"), response, items);
        if (dud != null) {
            stream.output().spendOnDud(usage);
            return new Outcome.WasDud(dud);
        }
        if (isCutOff(response)) {
            beginItem();
        }
        if (holds && Json.string(event, "type").equals("response.completed")) {
            items.forEach(item -> replayItem((ObjectNode) item));
        }
        if (stream.output().hadDuds() && response.hasNonNull("usage")) {
            response.set("usage", stream.output().usageWith(usage));
        }
        // Some backends leave the output out of their last event.
        if (mended
                || offset > 0
                || stream.output().hadDuds()
                || (response.path("output").isEmpty()
                        && !stream.output().items().isEmpty())) {
            response.set("output", stream.output().items());
        }
        return new Outcome.Answered(event, response);
    }

    private void replay(ObjectNode response) {
        ObjectNode started = Json.shallowCopy(response)
                .put("status", "in_progress")
                .putNull("usage")
                .set("output", Json.array());
        accept(EventStream.lifecycle("response.created", started));
        accept(EventStream.lifecycle("response.in_progress", started));
        for (JsonNode item : response.path("output")) {
            if (item instanceof ObjectNode object) {
                replayItem(object);
            }
        }
        String status = "response." + Json.string(response, "status");
        accept(EventStream.lifecycle(TERMINAL.contains(status) ? status : "response.completed", response));
    }

    /** A call and a message of one text get their delta, for clients that read only deltas. Any other item goes out whole. */
    private void replayItem(ObjectNode item) {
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
