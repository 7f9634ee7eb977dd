package codexbridge.wire.responses;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * What tells which output item an event is about. Servers leave any of it out, give all items one id or index, or change ids
 * from event to event, so the rules go from the surest sign to the weakest.
 *
 * @param index null if none was given
 * @param content a call's input or an item's text; a missing node if that is not known
 */
record ItemKey(
        String type, String id, String callId, @Nullable Integer index, JsonNode content) {
    /** For an event about an item that is not yet finished. */
    static final List<BiPredicate<ItemKey, ItemKey>> WHILE_OPEN = List.of(
            ItemKey::sameCall,
            (one, other) -> !one.otherCall(other) && one.sameId(other),
            (one, other) -> !one.otherCall(other) && one.index != null && one.index.equals(other.index),
            (one, other) -> !one.otherCall(other) && one.sameContent(other),
            (one, other) -> !one.otherCall(other)
                    && !differ(one.id, other.id)
                    && !one.otherIndex(other)
                    && one.mayHaveContentOf(other));

    /** For a delta that has no index, and whose id is that of no item. */
    static final List<BiPredicate<ItemKey, ItemKey>> UNPLACED = List.of((one, other) -> !one.otherCall(other));

    /** For an item that is announced, perhaps for the second time. */
    static final List<BiPredicate<ItemKey, ItemKey>> ANNOUNCED = List.of((one, other) ->
            !one.otherCall(other) && !one.otherIndex(other) && (one.sameCall(other) || one.sameId(other)));

    /** For an item of the last event's list, which some servers make anew, with other ids. */
    static final List<BiPredicate<ItemKey, ItemKey>> LISTED = List.of(
            (one, other) -> one.sameCall(other) && one.sameContent(other),
            ItemKey::sameCall,
            (one, other) -> one.sameId(other) && one.sameContent(other),
            ItemKey::sameContent,
            (one, other) -> !one.otherCall(other) && one.sameId(other),
            (one, other) -> !one.otherCall(other) && one.mayHaveContentOf(other));

    boolean sameId(ItemKey other) {
        // Some servers name a call's events by its call id.
        return (!id.isEmpty() && id.equals(other.id)) || (!callId.isEmpty() && callId.equals(other.id));
    }

    boolean sameContent(ItemKey other) {
        return !content.isMissingNode() && content.equals(other.content);
    }

    private boolean sameCall(ItemKey other) {
        return !callId.isEmpty() && callId.equals(other.callId);
    }

    private boolean otherCall(ItemKey other) {
        return differ(callId, other.callId);
    }

    private boolean otherIndex(ItemKey other) {
        return index != null && other.index != null && !index.equals(other.index);
    }

    private boolean mayHaveContentOf(ItemKey other) {
        return content.isMissingNode() || other.content.isMissingNode();
    }

    private static boolean differ(String one, String other) {
        return !one.isEmpty() && !other.isEmpty() && !one.equals(other);
    }

    /** Equal for two spellings of the same arguments, and for a text that has been trimmed. */
    static JsonNode contentOf(String text, boolean ofACall) {
        JsonNode parsed = ofACall ? Json.parse(text) : Json.missing();
        return text.isBlank() ? Json.missing() : parsed.isMissingNode() ? TextNode.valueOf(text.strip()) : parsed;
    }
}
