package codexbridge.responses;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Remembers responses so that {@code previous_response_id} can continue them. Each keeps only the items that it added,
 * so a conversation takes memory in proportion to its length. The least recently used go first.
 */
public final class ResponseStore {
    /** A generous figure for the objects round an entry's bytes. */
    private static final int ENTRY_OVERHEAD = 400;

    private static final class Entry {
        final String previousId;
        final byte[] items;

        Entry(String previousId, byte[] items) {
            this.previousId = previousId;
            this.items = items;
        }

        long size() {
            return items.length + (long) ENTRY_OVERHEAD;
        }
    }

    private final long capacity;

    /** By owner and id. */
    private final Map<List<String>, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

    private long size;

    public ResponseStore(long capacityInBytes) {
        this.capacity = capacityInBytes;
    }

    /** {@code request} is as it came, with only its own items. */
    public void remember(Request request, JsonNode response) {
        if (request.mayBeContinued()) {
            ArrayNode items = Json.array().addAll(request.input());
            response.path("output").forEach(items::add);
            put(
                    List.of(request.caller().owner(), Json.string(response, "id")),
                    new Entry(request.previousId(), Json.bytes(items)));
        }
    }

    /** The request with the whole conversation before it. Another key's response is as unknown as one that never was. */
    public Request complete(Request request) {
        if (request.previousId().isEmpty()) {
            return request;
        }
        List<JsonNode> earlier = new ArrayList<>();
        for (Entry entry : chain(request.caller().owner(), request.previousId())) {
            JsonNode items = Json.parse(entry.items);
            if (items.isMissingNode()) {
                throw Failure.tooLarge(
                        "the previous response is too large to be continued. Send a shorter conversation as input.");
            }
            items.forEach(earlier::add);
        }
        return request.after(earlier);
    }

    /** Oldest first. Walking back touches a conversation's start last, so its abandoned ends are evicted before it. */
    private synchronized Deque<Entry> chain(String owner, String lastId) {
        Deque<Entry> chain = new ArrayDeque<>();
        for (String id = lastId; !id.isEmpty(); id = chain.getFirst().previousId) {
            Entry entry = entries.get(List.of(owner, id));
            // A relayed provider that repeats its ids can make a chain into a ring.
            if (entry == null || chain.size() >= entries.size()) {
                throw new Failure(
                        Failure.Kind.UNKNOWN_RESPONSE,
                        "the previous response was not found. Responses are kept only in memory,"
                                + " and not with store: false. Send the whole conversation as input.");
            }
            chain.addFirst(entry);
        }
        return chain;
    }

    private synchronized void put(List<String> key, Entry entry) {
        if (entry.size() > capacity) {
            return;
        }
        Entry replaced = entries.put(key, entry);
        size += entry.size() - (replaced == null ? 0 : replaced.size());
        for (Iterator<Entry> eldest = entries.values().iterator(); size > capacity; eldest.remove()) {
            size -= eldest.next().size();
        }
    }
}
