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
import codexbridge.wire.TokenLimits;
import codexbridge.wire.WireRequest;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The end of a chain: puts an attempt into its provider's format, sends it, parses the reply, and has that written. */
public record CallProvider(Dispatch.Factory dispatcher, ProviderClient client, PromptCaches caches)
        implements Responder {
    private static final int MOST_CONTINUATIONS = 16;

    /** How long a reply that is finished may take to close, with its counts and without them. */
    private static final Duration WAIT_FOR_THE_END = Duration.ofSeconds(1);

    private static final Duration WAIT_FOR_USAGE = Duration.ofSeconds(4);

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        turn.sending(attempt);
        long requestsBefore = turn.record().requests();
        Outcome outcome;
        try {
            ProviderClient.requireUsable(attempt.model().profile());
            outcome = MemoryBudget.scoped(() -> screened(call(attempt, turn), attempt, turn));
        } catch (Failure failure) {
            outcome = new Outcome.Refused(failure);
        }
        turn.step().requests().addAndGet(turn.record().requests() - requestsBefore);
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
        stream.notices().announceOnce(attempt.request(), dispatch.leftOut());
        ResponseWriter writer = dispatch.writer(
                stream,
                tools -> new ReplyReview(
                        attempt.request(),
                        stream.style(),
                        tools,
                        !attempt.mayAskAgain(),
                        attempt.summaryGaps(),
                        record::mended,
                        record::note));
        WireRequest sent = dispatch.toProvider();
        record.carrying(dispatch.request().body(), sent.body());
        TokenLimits limits = TokenLimits.of(attempt.model(), dispatch.settings(), sent.body());
        TokenEstimate estimate = new TokenEstimate(writer);
        ReplyParser parser = dispatch.fromProvider(limits, estimate);
        long sentAt = caches.now();
        Ending ending = null;
        try {
            ending = read(dispatch, sent, limits, parser, turn);
        } finally {
            if (parser.hasOutput()) {
                turn.replyHasBegun();
            }
            Usage reported = requireNonNullElse(parser.usage(), Usage.NONE);
            if (parser.usage() != null) {
                record.used(reported);
            }
            // The counts that come before a reply say nothing of one that was cut.
            boolean isCounted = reported.input() > 0 && (ending != null || reported.output() >= estimate.leastOutput());
            if (!isCounted && (ending != null || parser.hasOutput())) {
                record.usedUnreported(
                        estimate.beyond(reported, dispatch.request(), ending == null ? List.of() : ending.calls()));
            }
            if (ending != null || parser.usage() != null) {
                record.cacheMisses(caches.account(dispatch.request(), attempt.model(), sentAt, reported));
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

    private Ending read(
            Dispatch dispatch, WireRequest first, TokenLimits limits, ReplyParser parser, TurnContext turn) {
        Profile profile = turn.lastSent().model().profile();
        long mostRounds = Math.min(
                MOST_CONTINUATIONS,
                StepLedger.MOST_REQUESTS - 2 - turn.step().requests().get());
        WireRequest next = first;
        for (int round = 0; ; round++) {
            turn.record().body("upstream-request", next.body());
            ProviderClient.Call call = new ProviderClient.Call(
                    profile, next.endpoint(), next.body(), profile.connection().timeout());
            try (Reply reply = client.open(call, turn.cancellation(), turn.record())) {
                dispatch.accepted(reply.headers(), turn.stream());
                boolean closed = reply.read(payload -> accept(payload, parser, reply, turn), turn.stream()::flush);
                ObjectNode continuation = round < mostRounds ? parser.continuation() : null;
                if (continuation == null) {
                    Ending ending = parser.end(closed);
                    // The counts of an answer that was continued are those of several requests.
                    return round == 0 && ending.stop() == Ending.Stop.COMPLETE && limits.areReachedBy(parser.usage())
                            ? new Ending(Ending.Stop.OUTPUT_LIMIT, "", List.of())
                            : ending;
                }
                next = first.with(continuation);
            }
        }
    }

    private static boolean accept(JsonNode payload, ReplyParser parser, Reply reply, TurnContext turn) {
        if (turn.cancellation().reason() != null) {
            throw Failure.truncated();
        }
        turn.record().received(payload);
        boolean isLast = parser.accept(payload);
        if (parser.isFinished()) {
            reply.stopReadingIn(parser.usage() == null ? WAIT_FOR_USAGE : WAIT_FOR_THE_END);
        }
        return isLast;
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
        boolean isCodexs = turn.stream().style() == ReplyStyle.CODEX;
        boolean isOurs = isCodexs
                && (failure.kind() != said.kind() || !diagnosis.remedies().isEmpty());
        boolean hasAnotherWay =
                turn.route().hasSpares() || (isCodexs && failure.errorText().contains("overloaded"));
        if (isOurs
                || (hasAnotherWay && turn.mayResend())
                || failure.kind() == Failure.Kind.OVERFLOW
                || !attempt.request().streams()) {
            return new Outcome.Refused(said);
        }
        turn.record().failed(failure);
        error.put("message", turn.masked(Printable.of(Json.string(error, "message"))));
        return outcome;
    }
}
