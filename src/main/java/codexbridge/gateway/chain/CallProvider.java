package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Printable;
import codexbridge.client.ProviderClient;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.attempt.Dispatch;
import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.refusal.ProviderErrors;
import codexbridge.refusal.Refusals;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Outcome;
import codexbridge.responses.write.ReplyReview;
import codexbridge.responses.write.ReplyStyle;
import codexbridge.responses.write.ResponseWriter;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import codexbridge.upstream.Reply;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.WireRequest;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import org.jspecify.annotations.Nullable;

/** The end of a chain: puts an attempt into its provider's format, sends it, parses the reply, and has that written. */
public record CallProvider(Dispatch.Factory dispatcher, ProviderClient client, PromptCaches caches)
        implements Responder {
    private static final int MOST_CONTINUATIONS = 16;

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        turn.sending(attempt);
        Outcome outcome;
        try {
            ProviderClient.requireUsable(attempt.model().profile());
            outcome = MemoryBudget.scoped(() -> screened(call(attempt, turn), attempt, turn));
        } catch (Failure failure) {
            outcome = new Outcome.Refused(failure);
        }
        if (outcome instanceof Outcome.Refused) {
            turn.stream().notices().withdraw();
        }
        return outcome;
    }

    private Outcome call(Attempt attempt, TurnContext turn) {
        TurnRecord record = turn.record();
        EventStream stream = turn.stream();
        Dispatch dispatch = dispatcher.of(attempt, record);
        dispatch.describeTo(record);
        ResponseWriter writer = dispatch.writer(
                stream,
                tools -> new ReplyReview(
                        attempt.request(),
                        stream.style(),
                        tools,
                        !attempt.mayAskAgain(),
                        record::mended,
                        record::note));
        ReplyParser parser = dispatch.fromProvider(writer);
        long sentAt = caches.now();
        Ending ending = null;
        try {
            ending = read(dispatch, parser, attempt.model().profile(), turn);
        } finally {
            record.used(parser.usage());
            if (ending != null || parser.usage() != null) {
                record.cacheMisses(caches.account(
                        dispatch.request(), attempt.model(), sentAt, requireNonNullElse(parser.usage(), Usage.NONE)));
            }
        }
        if (ending.stop() != Ending.Stop.COMPLETE) {
            record.note(ending.stop().name());
        }
        if (ending.stop() == Ending.Stop.OUTPUT_LIMIT) {
            explainCut(attempt, parser.usage(), stream);
        }
        return writer.finish(dispatch.restore(ending), parser.usage());
    }

    private Ending read(Dispatch dispatch, ReplyParser parser, Profile profile, TurnContext turn) {
        WireRequest first = dispatch.toProvider();
        WireRequest next = first;
        for (int round = 0; round <= MOST_CONTINUATIONS; round++) {
            turn.record().body("upstream-request", next.body());
            ProviderClient.Call call = new ProviderClient.Call(
                    profile, next.endpoint(), next.body(), profile.connection().timeout());
            try (Reply reply = client.open(call, turn.cancellation(), turn.record())) {
                dispatch.accepted(reply.headers(), turn.stream());
                boolean closed = reply.read(payload -> accept(payload, parser, turn), turn.stream()::flush);
                ObjectNode continuation = parser.continuation();
                if (continuation == null) {
                    return parser.end(closed);
                }
                next = first.with(continuation);
            }
        }
        throw Failure.truncated();
    }

    private static boolean accept(JsonNode payload, ReplyParser parser, TurnContext turn) {
        if (turn.cancellation().reason() != null) {
            throw Failure.truncated();
        }
        turn.record().received(payload);
        return parser.accept(payload);
    }

    /** Throws an overflow if the answer ran into the end of the window. Otherwise it ran into a limit, which the user is told how to raise. */
    private static void explainCut(Attempt attempt, @Nullable Usage usage, EventStream stream) {
        Model model = attempt.model();
        if (usage != null && stream.style().insistsOnAnswer(attempt.request()) && model.isFilledBy(usage)) {
            throw new Failure(Failure.Kind.OVERFLOW, "the answer ran into the end of the context window");
        }
        stream.notices()
                .announce(model.profile().name() + " cut the answer off"
                        + (usage == null || usage.output() == 0 ? "" : " after " + usage.output() + " tokens")
                        + (model.outputLimit(null) == null ? ", at a limit of its own. Set" : ". Raise")
                        + " max_output_tokens under [models." + Json.text(TextNode.valueOf(model.id()))
                        + "] in its profile, or lower the effort.");
    }

    /** A relayed response that has failed passes, with keys masked, unless it is ours to recover from or to turn into a status. */
    private static Outcome screened(Outcome outcome, Attempt attempt, TurnContext turn) {
        if (!(outcome instanceof Outcome.Answered answer
                && answer.isFailure()
                && answer.response().path("error") instanceof ObjectNode error)) {
            return outcome;
        }
        Failure said = ProviderErrors.ofEvent(answer.response());
        Refusals.Diagnosis diagnosis = attempt.diagnose(said);
        Failure failure = diagnosis.failure();
        // Codex would retry any code that it does not know, at once.
        boolean isOurs = turn.stream().style() == ReplyStyle.CODEX
                && (failure.kind() != said.kind() || !diagnosis.remedies().isEmpty());
        if (isOurs
                || (turn.route().hasSpares() && turn.stream().canRetry())
                || failure.kind() == Failure.Kind.OVERFLOW
                || !attempt.request().streams()) {
            return new Outcome.Refused(said);
        }
        turn.record().failed(failure);
        error.put("message", turn.masked(Printable.of(Json.string(error, "message"))));
        return outcome;
    }
}
