package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNull;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.gateway.vision.Described;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.EventStream;
import codexbridge.turn.Cancellation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What the links share while they answer one request. */
public final class TurnContext {
    private final EventStream stream;
    private final TurnRecord record;
    private final ModelCandidates.Route route;
    private final Function<Request, Described> pictures;
    private final UnaryOperator<String> mask;
    private @Nullable Attempt lastSent;
    private StepLedger step = new StepLedger();
    private boolean replyBegun;
    private final List<Setback> setbacks = new ArrayList<>();

    /** {@code pictures} puts words in the place of a request's pictures, and {@code mask} takes keys out of a provider's words. */
    public TurnContext(
            EventStream stream,
            TurnRecord record,
            ModelCandidates.Route route,
            Function<Request, Described> pictures,
            UnaryOperator<String> mask) {
        this.stream = stream;
        this.record = record;
        this.route = route;
        this.pictures = pictures;
        this.mask = mask;
    }

    EventStream stream() {
        return stream;
    }

    TurnRecord record() {
        return record;
    }

    Cancellation cancellation() {
        return stream.cancellation();
    }

    ModelCandidates.Route route() {
        return route;
    }

    Described described(Request request) {
        return pictures.apply(request);
    }

    String masked(String text) {
        return mask.apply(text);
    }

    void sending(Attempt attempt) {
        lastSent = attempt;
        replyBegun = false;
        record.asking(attempt.model());
        stream.output().rewind();
    }

    /** With all that the inner links have changed. A link that tries again goes on from this. */
    Attempt lastSent() {
        return requireNonNull(lastSent);
    }

    StepLedger step() {
        return step;
    }

    /** Those of the latest pass through the route. */
    List<Setback> setbacks() {
        return setbacks;
    }

    void goOnWith(StepLedger earlier) {
        step = earlier;
    }

    /** Room is kept for the one more that a renewed key or a stale connection may take. */
    boolean hasRequestsLeft() {
        return step.requests().get() + 1 < StepLedger.MOST_REQUESTS;
    }

    /** The provider has begun to answer the attempt under way, and so charges for it. */
    void replyHasBegun() {
        replyBegun = true;
    }

    /** Whether the request that has just failed may go out again, to any provider. One that has been paid for may not. */
    boolean mayResend() {
        return !replyBegun && stream.canRetry() && hasRequestsLeft();
    }

    boolean hasReplyBegun() {
        return replyBegun;
    }
}
