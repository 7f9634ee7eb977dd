package codexbridge.responses.store;

import codexbridge.base.BoundedCache;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.responses.read.Caller;
import codexbridge.responses.read.Request;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Remembers responses, to be continued, retrieved or referred to. Each keeps only the items that it added, so a conversation
 * takes memory in proportion to its length. Another key's response is as unknown as one that never was.
 */
public final class ResponseStore {
    /** Of a stored text, as it is parsed and translated. */
    private static final long COPIES = 3;

    private static final String KEPT_BRIEFLY = "Responses are kept only in memory, and not with store: false.";

    /** {@code socket} is the only WebSocket that may see it, or 0 for any caller with the key. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Entry(String previousId, long socket, byte[] input, byte[] response) {

        boolean isOpenTo(Caller caller) {
            return socket == 0 || socket == caller.socket();
        }
    }

    /** By owner and id. */
    private final BoundedCache<List<String>, Entry> responses;

    private final StoredItems items;

    public ResponseStore(long bytesOfResponses, long bytesOfItems) {
        this.responses = BoundedCache.ofBytes(bytesOfResponses, entry -> entry.input.length + entry.response.length);
        this.items = new StoredItems(bytesOfItems);
    }

    /** {@code request} is as it came, with only its own items. With {@code store: false}, its WebSocket may still continue it. */
    public void remember(Request request, JsonNode response) {
        Caller caller = request.caller();
        if (request.isStored() || caller.onWebSocket()) {
            long socket = request.isStored() ? 0 : caller.socket();
            Entry entry =
                    new Entry(request.previousId(), socket, Json.bytes(request.inputJson()), Json.bytes(response));
            responses.put(List.of(caller.owner(), Json.string(response, "id")), entry);
        }
        if (request.isStored()) {
            response.path("output").forEach(item -> items.remember(caller.owner(), item));
        }
    }

    /** The request with the whole conversation before it, and with items in the place of references. */
    public Request complete(Request request) {
        if (request.previousId().isEmpty()) {
            return items.resolve(request);
        }
        List<JsonNode> earlier = new ArrayList<>();
        for (Entry entry : chain(request.caller(), request.previousId())) {
            open(entry.input).forEach(earlier::add);
            open(entry.response).path("output").forEach(earlier::add);
        }
        return items.resolve(request.after(earlier));
    }

    public ObjectNode retrieve(Caller caller, String id) {
        Entry entry = responses.get(List.of(caller.owner(), id));
        if (entry == null || !entry.isOpenTo(caller)) {
            throw Failure.refused(404, "response_not_found", "there is no such response. " + KEPT_BRIEFLY);
        }
        return (ObjectNode) open(entry.response);
    }

    public ObjectNode delete(Caller caller, String id) {
        retrieve(caller, id).path("output").forEach(items::forget);
        responses.remove(List.of(caller.owner(), id));
        return Json.object().put("id", id).put("object", "response").put("deleted", true);
    }

    /** A short request can name much that is stored, so that is charged to it. */
    static JsonNode open(byte[] stored) {
        MemoryBudget.charge(COPIES * stored.length);
        JsonNode json = Json.parse(stored);
        if (json.isMissingNode()) {
            throw Failure.tooLarge(
                    "the stored response is too large to be used. Send a shorter conversation as input.");
        }
        return json;
    }

    /** Oldest first. Walking back touches a conversation's start last, so its abandoned ends are evicted before it. */
    private Deque<Entry> chain(Caller caller, String lastId) {
        Deque<Entry> chain = new ArrayDeque<>();
        Set<String> met = new HashSet<>();
        for (String id = lastId; !id.isEmpty(); id = chain.getFirst().previousId) {
            Entry entry = responses.get(List.of(caller.owner(), id));
            // A relayed provider that repeats its ids can make a chain into a ring.
            if (entry == null || !entry.isOpenTo(caller) || !met.add(id)) {
                throw new Failure(
                        Failure.Kind.UNKNOWN_RESPONSE,
                        "the previous response was not found. " + KEPT_BRIEFLY
                                + " Send the whole conversation as input.");
            }
            chain.addFirst(entry);
        }
        return chain;
    }
}
