package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.base.Ids;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.json.Json;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import com.google.common.cache.Cache;
import java.time.Duration;

/** Counts Codex's own retries with the request that they repeat, and ends the turn when that step has made too many. */
public final class LimitStep implements Responder {
    private static final int MOST_STEPS = 10_000;

    private final Cache<String, StepLedger> failed = Caches.ofEntries(MOST_STEPS, Duration.ofMinutes(30));
    private final Responder next;

    public LimitStep(Responder next) {
        this.next = next;
    }

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        String step = keyOf(attempt.request());
        turn.goOnWith(requireNonNullElse(failed.asMap().remove(step), turn.step()));
        Outcome outcome = next.respond(attempt, turn);
        Failure failure = outcome instanceof Outcome.Refused refused ? refused.failure() : null;
        if (outcome.isSuccess() || (failure != null && !failure.mayPass())) {
            return outcome;
        }
        if (turn.hasRequestsLeft()) {
            failed.put(step, turn.step());
            return outcome;
        }
        String words = "this step has made " + turn.step().requests()
                + " requests, so it is given up. Try again later, or choose another model.";
        return new Outcome.Refused(
                failure == null
                        ? Failure.badRequest(words)
                        : failure.as(Failure.Kind.BAD_REQUEST, failure.status()).advising(words));
    }

    /** A retry may bring items of the reply that failed, but no new message or result. */
    private static String keyOf(Request request) {
        return request.conversationKey()
                + Ids.digest(Json.string(request.codexMetadata(), "turn_id") + request.isCompaction() + request.model())
                + request.input().stream()
                        .filter(item -> item.isOutput() || item.is(InputItem.Kind.USER_MESSAGE))
                        .count();
    }
}
