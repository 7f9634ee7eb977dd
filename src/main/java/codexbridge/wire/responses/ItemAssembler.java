package codexbridge.wire.responses;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.refusal.ProviderErrors;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.ResponseEvents;
import codexbridge.turn.Failure;
import codexbridge.wire.CallList;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes a Responses server's reply whole for Codex, which takes only finished items and drops any that lacks a field. Every item
 * that was announced, streamed or listed is passed on once, in order. Text streams at once; an item that is in doubt waits for
 * the last event, and so do those after it. A well-formed reply passes unchanged.
 */
final class ItemAssembler {

    private static final String TEXT_DELTA = "response.output_text.delta";

    private static final int MOST_ITEMS = 2_000;

    private final Consumer<ObjectNode> next;
    private final boolean waitsForEnd;
    private final List<ItemDraft> drafts = new ArrayList<>();
    private final Set<ItemDraft> announced = new HashSet<>();
    private final ArrayNode output = Json.array();

    /** How many of the drafts have been passed on. */
    private int settled;

    /** The latest to be announced, as long as none of its text has streamed. */
    private @Nullable ItemDraft silent;

    private JsonNode started = Json.object();

    /**
     * With {@code waitsForEnd}, calls wait for the last event, which may list others before them. So does the last message, which
     * gets the phase of a final answer if the reply has no calls.
     */
    ItemAssembler(boolean waitsForEnd, Consumer<ObjectNode> next) {
        this.waitsForEnd = waitsForEnd;
        this.next = next;
    }

    /** Takes an event or a whole answer. */
    void accept(ObjectNode event) {
        String type = Json.string(event, "type");
        StreamedField field = StreamedField.of(event);
        if (field != null) {
            piece(field, event);
        } else if (type.equals(ResponseEvents.ITEM_ADDED) || type.equals(ResponseEvents.ITEM_DONE)) {
            item(event, type.equals(ResponseEvents.ITEM_DONE));
        } else if (ResponseEvents.isTerminal(type)) {
            end(event);
        } else if (ResponseEvents.isDocument(event)) {
            ProviderErrors.rejectError(event);
            accept(Json.typed(
                    "response.created",
                    "response",
                    Json.shallowCopy(event)
                            .put("status", "in_progress")
                            .putNull("usage")
                            .set("output", Json.array())));
            end(Json.typed("response.completed", "response", event));
        } else {
            started = type.equals("response.created") ? MemoryBudget.keep(Json.child(event, "response")) : started;
            next.accept(event);
        }
    }

    private void piece(StreamedField field, ObjectNode event) {
        String whole = ItemDraft.wholeIn(event);
        ItemKey key = new ItemKey(
                field.itemType,
                Json.string(event, "item_id"),
                Json.string(event, "call_id"),
                indexOf(event),
                ItemKey.contentOf(field.isOfACall() ? whole : "", true));
        ItemDraft draft = open(key, ItemKey.WHILE_OPEN);
        if (draft == null && isLate(key, ItemKey.contentOf(whole, field.isOfACall()))) {
            return;
        }
        // Some servers give each delta an id of its own.
        boolean goesOn = event.has("delta")
                && !(field.isOfACall() && Json.string(event, "delta").matches("(?s)(\\{|\\*{3} Begin).*"));
        draft = draft == null && key.index() == null && goesOn ? open(key, ItemKey.UNPLACED) : draft;
        draft = draft == null ? begin(field.itemType) : draft;
        draft.add(field, event, key.index());
        announce(draft, Json.typed(ResponseEvents.ITEM_ADDED));
        if (Json.string(event, "type").equals(TEXT_DELTA)) {
            silent = null;
        }
        if (!field.isOfACall() && !event.hasNonNull(field.index())) {
            event.put(field.index(), 0);
        }
        next.accept(event);
    }

    /** Whether a piece comes after the end of its item. */
    private boolean isLate(ItemKey piece, JsonNode content) {
        return drafts.stream()
                .filter(draft -> draft.type().equals(piece.type()) && draft.isFinished())
                .map(draft -> draft.key(!content.isMissingNode()))
                .anyMatch(key -> key.sameId(piece)
                        || (piece.id().isEmpty() && !content.isMissingNode() && content.equals(key.content())));
    }

    private void item(ObjectNode event, boolean done) {
        if (!(event.path("item") instanceof ObjectNode item)) {
            return;
        }
        ItemDraft alone = new ItemDraft(ItemDraft.typeOf(item)).list(item, indexOf(event));
        ItemKey key = alone.key(done);
        ItemDraft draft = open(key, done ? ItemKey.WHILE_OPEN : ItemKey.ANNOUNCED);
        // A call that comes twice is for the reader to judge, by its call id.
        if (draft == null
                && done
                && !alone.isCall()
                && drafts.stream()
                        .anyMatch(earlier -> earlier.key(false).sameId(key)
                                && earlier.key(true).sameContent(key))) {
            return;
        }
        draft = draft == null ? begin(key.type()) : draft;
        if (done) {
            draft.finish(event, key.index());
            release();
        } else {
            announce(draft.announce(item, key.index()), event);
        }
    }

    private @Nullable ItemDraft open(ItemKey key, List<BiPredicate<ItemKey, ItemKey>> rules) {
        for (BiPredicate<ItemKey, ItemKey> rule : rules) {
            for (int i = drafts.size() - 1; i >= settled; i--) {
                ItemDraft draft = drafts.get(i);
                if (!draft.isFinished()
                        && draft.type().equals(key.type())
                        && rule.test(draft.key(!key.content().isMissingNode()), key)) {
                    return draft;
                }
            }
        }
        return null;
    }

    private ItemDraft begin(String type) {
        requireRoom(drafts.size());
        ItemDraft draft = new ItemDraft(type);
        drafts.add(draft);
        release();
        return draft;
    }

    private void announce(ItemDraft draft, ObjectNode event) {
        if (announced.add(draft)) {
            silent = draft;
            next.accept(about(draft, event).set("item", draft.opening()));
        }
    }

    /** Codex takes any finished item for the end of the text that is streaming, so none goes out amid that. */
    private void release() {
        if (drafts.stream()
                .skip(settled)
                .noneMatch(draft -> draft.isText() && !draft.isFinished() && announced.contains(draft))) {
            ItemDraft answer = answer();
            while (settled < drafts.size()
                    && drafts.get(settled).isWhole()
                    && !drafts.get(settled).equals(answer)
                    && !(waitsForEnd
                            && (drafts.get(settled).isCall()
                                    || drafts.get(settled).text().isEmpty()))) {
                send(drafts.get(settled++), false);
            }
        }
    }

    /** The message that is to be marked as the final answer if no more follows. */
    private @Nullable ItemDraft answer() {
        return !waitsForEnd || drafts.stream().anyMatch(ItemDraft::isCall)
                ? null
                : drafts.stream()
                        .filter(ItemDraft::isMessage)
                        .reduce((earlier, later) -> later)
                        .orElse(null);
    }

    private void send(ItemDraft draft, boolean isAnswer) {
        ObjectNode item = draft.item();
        if (draft.isCall() && Json.string(item, "call_id").isEmpty()) {
            item.put("call_id", Ids.fresh("call"));
        }
        if (isAnswer && !item.has("phase")) {
            item.put("phase", InputItem.FINAL_ANSWER);
        }
        announce(draft, Json.typed(ResponseEvents.ITEM_ADDED));
        if (draft.equals(silent) && draft.isMessage()) {
            next.accept(
                    about(draft, Json.typed(TEXT_DELTA)).put("content_index", 0).put("delta", draft.text()));
        }
        silent = null;
        output.add(item);
        next.accept(about(draft, draft.lastEvent()).set("item", item));
    }

    private void end(ObjectNode event) {
        ObjectNode response = Json.child(event, "response");
        String status = Json.string(response, "status");
        if (!status.equals("failed")) {
            sendTheRest(
                    response.path("output"),
                    status.equals("completed"),
                    response.path("end_turn").asBoolean(true));
            response.set("output", output);
        }
        if (Json.string(response, "id").isEmpty()) {
            response.put("id", Json.string(started, "id").isEmpty() ? Ids.fresh("resp") : Json.string(started, "id"));
        }
        ReportedUsage.complete(response);

        next.accept(event.put("type", "response." + status));
    }

    private void sendTheRest(JsonNode listed, boolean complete, boolean endsTurn) {
        requireRoom(listed.size());
        ListedItems.merge(listed, drafts, settled);
        List<ItemDraft> rest = drafts.subList(settled, drafts.size());
        // Codex would run a call of a reply that was cut short.
        rest.removeIf(draft -> draft.isCall()
                ? !complete
                : draft.isText()
                        && !draft.isFinished()
                        && !draft.isListed()
                        && draft.text().isEmpty());
        rest.stream()
                .filter(draft -> draft.type().matches("(function|custom_tool)_call"))
                .forEach(call -> CallList.requireName(Json.string(call.item(), "name")));
        CallList.requireRoom((int) drafts.stream().filter(ItemDraft::isCall).count() - 1);
        ItemDraft answer = complete && endsTurn ? answer() : null;
        rest.forEach(draft -> send(draft, draft.equals(answer)));
    }

    private ObjectNode about(ItemDraft draft, ObjectNode event) {
        return event.has("output_index") ? event : event.put("output_index", drafts.indexOf(draft));
    }

    private static @Nullable Integer indexOf(JsonNode event) {
        return event.path("output_index").isIntegralNumber()
                ? event.path("output_index").intValue()
                : null;
    }

    private static void requireRoom(int items) {
        if (items >= MOST_ITEMS) {
            throw new Failure(Failure.Kind.PROVIDER_FAULT, "its answer has more than " + MOST_ITEMS + " items");
        }
    }
}
