package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.gateway.recovery.Attempt;
import codexbridge.gateway.recovery.Dispatch;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolFilter;
import codexbridge.responses.read.ToolTable;
import codexbridge.responses.read.UserNotices;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.ReplyReview;
import codexbridge.search.WebSearch;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import codexbridge.upstream.Reply;
import codexbridge.upstream.Upstream;
import codexbridge.wire.Endpoint;
import codexbridge.wire.ProviderErrors;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.responses.PlainResponsesWire;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One turn's traffic with providers: joins the HTTP client to the turn's stream, record and cancellation.
 *
 * @param hasSpares whether the request's route has more than one provider
 * @param search null if that is off
 */
record ProviderCall(
        Upstream upstream,
        EventStream stream,
        TurnRecord record,
        Cancellation cancellation,
        UnaryOperator<String> mask,
        ToolFilter filter,
        boolean hasSpares,
        @Nullable WebSearch search,
        PromptCaches caches) {
    Dispatch dispatch(Attempt attempt) {
        Wire wire = attempt.isPlain()
                ? new PlainResponsesWire()
                : Translation.wireOf(attempt.model().profile());
        return wire == null ? new Relaying(attempt, this) : new Translation(attempt, wire, this);
    }

    /** The attempt's request as a wire is to read it. */
    Request requestOf(Attempt attempt) {
        Request request = attempt.edited();
        return search == null || !attempt.model().settings().abilities().fitSearchTool()
                ? request
                : request.withTools(search.fitted(request.body().path("tools")));
    }

    /** A reply with a 2xx status; any other is thrown as a {@link Failure}. */
    Reply open(WireRequest request, Model model, String key) {
        record.body("upstream-request", request.body());
        Endpoint endpoint = request.endpoint().withKey(model.profile(), key);
        Reply reply = upstream.send(
                new Upstream.Query(
                        endpoint.url(),
                        endpoint.headers(),
                        request.body(),
                        model.profile().connection().timeout()),
                cancellation,
                record::requested);
        if (reply.isSuccess()) {
            return reply;
        }
        try (reply) {
            String text = reply.errorText();
            record.body(
                    "upstream-reply",
                    Json.object().put("status", reply.status()).put("body", text));
            throw ProviderErrors.ofResponse(reply.status(), reply.headers(), text);
        }
    }

    /** As {@link Reply#read}, flushing to the client whenever the provider pauses. */
    boolean read(Reply reply, Predicate<JsonNode> payloads) {
        return reply.read(
                payload -> {
                    if (cancellation.reason() != null) {
                        throw Failure.truncated();
                    }
                    record.received(payload);
                    return payloads.test(payload);
                },
                stream::flush);
    }

    /**
     * For an answer that was cut short. Throws an overflow if it ran into the end of the window. Otherwise it ran into a limit,
     * which Codex's user is told how to raise.
     */
    void explainCut(Attempt attempt, @Nullable Usage usage) {
        Request request = attempt.request();
        Model model = attempt.model();
        if (usage != null
                && (request.policy().compactsOnDemand() || request.isCompaction())
                && model.isFilledBy(usage)) {
            throw new Failure(Failure.Kind.OVERFLOW, "the answer ran into the end of the context window");
        }
        if (request.policy().reviewsReplies() && !request.isCompaction()) {
            Long sent = model.outputLimit(null);
            String advice = model.profile().name() + " cut the answer off"
                    + (usage == null || usage.output() == 0 ? "" : " after " + usage.output() + " tokens")
                    + (sent == null ? ", at a limit of its own. Set" : ". Raise")
                    + " max_output_tokens under [models."
                    + Json.text(TextNode.valueOf(model.id()))
                    + "] in its profile, or lower the effort.";
            stream.notices().alsoAnnounce(UserNotices.of(advice));
        }
    }

    /** Counts a request that the provider has read. {@code usage} is null if it reported none. */
    void used(Request request, Model model, long sentAt, @Nullable Usage usage) {
        record.used(usage);
        record.cacheMisses(caches.account(request, model, sentAt, requireNonNullElse(usage, Usage.NONE)));
    }

    ReplyReview review(Attempt attempt, ToolTable tools) {
        return new ReplyReview(attempt.request(), tools, !attempt.mayAskAgain(), record::mended, record::note);
    }
}
