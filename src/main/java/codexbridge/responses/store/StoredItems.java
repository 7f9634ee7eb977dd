package codexbridge.responses.store;

import codexbridge.base.Caches;
import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.cache.Cache;
import java.util.Arrays;
import java.util.List;

/**
 * The output items of stored responses, for clients that send an id in the place of an item. They are kept apart from their
 * responses, since such a client repeats its own part of the history in every request, and those copies would crowd them out.
 */
final class StoredItems {
    /** With no {@code bytes}, a relayed provider has used the id twice, and it names nothing for certain. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Kept(String owner, byte[] bytes) {}

    private final Cache<String, Kept> items;

    StoredItems(long capacity) {
        this.items = Caches.ofBytes(capacity, kept -> kept.bytes.length);
    }

    synchronized void remember(String owner, JsonNode item) {
        String id = Json.string(item, "id");
        if (!id.isEmpty()) {
            byte[] bytes = Json.bytes(item);
            Kept before = items.getIfPresent(id);
            boolean clashes = before != null && !(before.owner.equals(owner) && Arrays.equals(before.bytes, bytes));
            items.put(id, new Kept(owner, clashes ? new byte[0] : bytes));
        }
    }

    void forget(JsonNode item) {
        items.invalidate(Json.string(item, "id"));
    }

    /** With whole items for references, and for reasoning that a client has kept without its state. */
    Request resolve(Request request) {
        if (request.input().stream().noneMatch(StoredItems::needsStore)) {
            return request;
        }
        List<InputItem> whole = request.input().stream()
                .map(item -> needsStore(item) ? whole(request.caller().owner(), item) : item)
                .toList();
        return request.with(whole);
    }

    private static boolean needsStore(InputItem item) {
        return item.is(InputItem.Kind.REFERENCE)
                || (item.is(InputItem.Kind.REASONING)
                        && JsonStrings.isBlank(item.json().path("encrypted_content"))
                        && Ids.isOurs(item.text("id")));
    }

    /** A reference that we know nothing of stays, since a relayed provider has a store of its own. */
    private InputItem whole(String owner, InputItem item) {
        String id = item.text("id");
        Kept kept = items.getIfPresent(id);
        if (kept != null && kept.owner.equals(owner) && kept.bytes.length > 0) {
            return InputItem.of(ResponseStore.open(kept.bytes));
        }
        if (item.is(InputItem.Kind.REFERENCE) && (kept != null || Ids.isOurs(id))) {
            throw item.notFound();
        }
        return item;
    }
}
