package codexbridge.responses;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import codexbridge.turn.Ids;
import codexbridge.turn.Printable;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;

/**
 * The output items of stored responses, for clients that send an id in the place of an item. They are kept apart from their
 * responses, since such a client repeats its own part of the history in every request, and those copies would crowd them out.
 */
final class StoredItems {
    /** With no {@code bytes}, a relayed provider has used the id twice, and it names nothing for certain. */
    private static final class Kept {
        final String owner;
        final byte[] bytes;

        Kept(String owner, byte[] bytes) {
            this.owner = owner;
            this.bytes = bytes;
        }
    }

    private final Shelf<String, Kept> items;

    StoredItems(long capacity) {
        this.items = new Shelf<>(capacity, kept -> kept.bytes.length);
    }

    /** A reference may say so in its type, or be an id alone. */
    static boolean isReference(JsonNode item) {
        return item.hasNonNull("type")
                ? Json.string(item, "type").equals("item_reference")
                : item.has("id") && !item.has("role") && !item.has("content");
    }

    static Failure notFound(JsonNode reference) {
        String id = Printable.of(Json.string(reference, "id"));
        return new Failure(
                Failure.Kind.BAD_REQUEST,
                400,
                "item_not_found",
                "the item_reference \"" + id.substring(0, Math.min(id.length(), 80))
                        + "\" was not found. Items are kept only in memory, for the key that made them, and not with"
                        + " store: false. Send whole items instead, as most clients do with store: false.",
                null);
    }

    synchronized void remember(String owner, JsonNode item) {
        String id = Json.string(item, "id");
        if (!id.isEmpty()) {
            byte[] bytes = Json.bytes(item);
            Kept before = items.get(id);
            boolean clashes = before != null && !(before.owner.equals(owner) && Arrays.equals(before.bytes, bytes));
            items.put(id, new Kept(owner, clashes ? new byte[0] : bytes));
        }
    }

    void forget(JsonNode item) {
        items.remove(Json.string(item, "id"));
    }

    /** With whole items for references, and for reasoning that a client has kept without its state. */
    Request resolve(Request request) {
        if (request.input().stream().noneMatch(StoredItems::needsStore)) {
            return request;
        }
        List<JsonNode> whole = request.input().stream()
                .map(item -> needsStore(item) ? whole(request.caller().owner(), item) : item)
                .toList();
        return request.with(whole);
    }

    private static boolean needsStore(JsonNode item) {
        return isReference(item)
                || (Json.string(item, "type").equals("reasoning")
                        && Json.isBlank(item.path("encrypted_content"))
                        && Ids.isOurs(Json.string(item, "id")));
    }

    /** A reference that we know nothing of stays, since a relayed provider has a store of its own. */
    private JsonNode whole(String owner, JsonNode item) {
        String id = Json.string(item, "id");
        Kept kept = items.get(id);
        if (kept != null && kept.owner.equals(owner) && kept.bytes.length > 0) {
            return ResponseStore.open(kept.bytes);
        }
        if (isReference(item) && (kept != null || Ids.isOurs(id))) {
            throw notFound(item);
        }
        return item;
    }
}
