package codexbridge.gateway.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * What decides whether a provider can read a conversation's next request from its cache. It holds none of the conversation.
 *
 * @param effort as the model got it
 * @param offer the request's fields on tools, as JSON
 * @param sentAt in milliseconds since 1970, since a cache also expires while this machine sleeps
 * @param tokens the provider's count of the input
 * @param items how many the history had
 * @param lastItem a digest of the last of them
 */
record SentRequest(
        String model, String effort, ByteBuffer offer, long sentAt, long tokens, int items, String lastItem) {
    private static final List<String> OFFER = List.of("tools", "tool_choice", "parallel_tool_calls");

    static SentRequest of(Request request, Model model, long sentAt, long tokens) {
        int items = request.input().size();
        return new SentRequest(
                model.fullName(),
                effortOf(request, model),
                ByteBuffer.wrap(Json.bytes(Json.shallowCopy(request.body()).retain(OFFER))),
                sentAt,
                tokens,
                items,
                digestAt(items - 1, request));
    }

    static String effortOf(Request request, Model model) {
        Effort effort = model.effort(request.effort());
        return effort.level() + "/" + effort.thinking();
    }

    /** Whether {@code next} goes on from this history, which has then been neither compacted nor rolled back. */
    boolean isContinuedBy(Request next) {
        return next.input().size() >= items && digestAt(items - 1, next).equals(lastItem);
    }

    private static String digestAt(int index, Request request) {
        return index < 0
                ? ""
                : Ids.digest(Json.text(
                        Json.shallowCopy(request.input().get(index).json()).retain("role", "call_id", "content")));
    }

    @SuppressWarnings("ByteBufferBackingArray")
    String offerText() {
        return new String(offer.array(), UTF_8);
    }

    ObjectNode json() {
        return Json.object()
                .put("model", model)
                .put("effort", effort)
                .put("offer", offerText())
                .put("sent_at", sentAt)
                .put("tokens", tokens)
                .put("items", items)
                .put("last_item", lastItem);
    }

    static SentRequest of(JsonNode json) {
        return new SentRequest(
                Json.string(json, "model"),
                Json.string(json, "effort"),
                ByteBuffer.wrap(Json.string(json, "offer").getBytes(UTF_8)),
                json.path("sent_at").asLong(),
                json.path("tokens").asLong(),
                json.path("items").asInt(),
                Json.string(json, "last_item"));
    }
}
