package codexbridge.responses.store;

import codexbridge.base.Caches;
import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.responses.read.Caller;
import codexbridge.responses.read.Request;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * Remembers responses, to be continued, retrieved or referred to. Each keeps only the items that it added, so a conversation
 * takes memory in proportion to its length. Another key's response is as unknown as one that never was.
 */
public final class ResponseStore {
    /** Of a stored text, as it is parsed and translated. */
    private static final long COPIES = 3;

    private static final String KEPT_BRIEFLY = "Responses are kept only in memory, and not with store: false.";

    /** What a response repeats of its request, and a conversation's next response repeats again. */
    private static final List<String> REPEATED = List.of("tools", "instructions", "text");

    private sealed interface Stored {}

    /**
     * One response.
     *
     * @param socket the only WebSocket that may see it, or 0 for any caller with the key
     * @param items its input and then its output, which has {@code outputs} of them
     * @param fields the rest of it, but for the {@link Settings} of that id
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Entry(String previousId, long socket, byte[] items, int outputs, byte[] fields, String settingsId)
            implements Stored {
        boolean isOpenTo(Caller caller) {
            return socket == 0 || socket == caller.socket();
        }
    }

    /** The repeated fields, kept once under their hash. */
    @SuppressWarnings("ArrayRecordComponent") // Nor is this.
    private record Settings(byte[] fields) implements Stored {}

    /** By owner and id. */
    private final Cache<List<String>, Stored> responses;

    private final StoredItems items;

    public ResponseStore(long bytesOfResponses, long bytesOfItems) {
        this.responses = Caches.ofBytes(
                bytesOfResponses,
                stored -> stored instanceof Entry entry
                        ? entry.items.length + entry.fields.length
                        : ((Settings) stored).fields.length);
        this.items = new StoredItems(bytesOfItems);
    }

    /** {@code request} is as it came, with only its own items. With {@code store: false}, its WebSocket may still continue it. */
    public void remember(Request request, JsonNode response) {
        Caller caller = request.caller();
        if (request.isStored() || caller.onWebSocket()) {
            long socket = request.isStored() ? 0 : caller.socket();
            byte[] settings = Json.bytes(Json.shallowCopy(response).retain(REPEATED));
            String settingsId = hashOf(settings);
            byte[] added = Json.bytes(request.inputJson()
                    .addAll(response.path("output").valueStream().toList()));
            byte[] fields = Json.bytes(Json.shallowCopy(response).remove(Lists.append(REPEATED, "output")));
            responses.put(
                    List.of(caller.owner(), Json.string(response, "id")),
                    new Entry(
                            request.previousId(),
                            socket,
                            added,
                            response.path("output").size(),
                            fields,
                            settingsId));
            responses.put(List.of(caller.owner(), "", settingsId), new Settings(settings));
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
            open(entry.items).forEach(earlier::add);
        }
        return items.resolve(request.after(earlier));
    }

    public ObjectNode retrieve(Caller caller, String id) {
        if (responses.getIfPresent(List.of(caller.owner(), id)) instanceof Entry entry
                && entry.isOpenTo(caller)
                && responses.getIfPresent(List.of(caller.owner(), "", entry.settingsId)) instanceof Settings settings) {
            ObjectNode response = ((ObjectNode) open(entry.fields)).setAll((ObjectNode) open(settings.fields));
            JsonNode all = open(entry.items);
            all.valueStream().skip(all.size() - entry.outputs).forEach(response.putArray("output")::add);
            return response;
        }
        throw Failure.refused(404, "response_not_found", "there is no such response. " + KEPT_BRIEFLY);
    }

    public ObjectNode delete(Caller caller, String id) {
        retrieve(caller, id).path("output").forEach(items::forget);
        responses.invalidate(List.of(caller.owner(), id));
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
            // A relayed provider that repeats its ids can make a chain into a ring.
            if (!(responses.getIfPresent(List.of(caller.owner(), id)) instanceof Entry entry)
                    || !entry.isOpenTo(caller)
                    || !met.add(id)) {
                throw new Failure(
                        Failure.Kind.UNKNOWN_RESPONSE,
                        "the previous response was not found. " + KEPT_BRIEFLY
                                + " Send the whole conversation as input.");
            }
            if (chain.isEmpty() || !chain.getFirst().settingsId.equals(entry.settingsId)) {
                // Touched, they last as long as the responses that have them.
                responses.getIfPresent(List.of(caller.owner(), "", entry.settingsId));
            }
            chain.addFirst(entry);
        }
        return chain;
    }

    /** The hash is MD5. Each key has its own settings, so a collision can only harm whoever made it. */
    private static String hashOf(byte[] bytes) {
        return UUID.nameUUIDFromBytes(bytes).toString();
    }
}
