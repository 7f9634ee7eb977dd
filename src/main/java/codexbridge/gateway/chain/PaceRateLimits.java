package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.List;

/**
 * Gives a rate limit its wait: told of none, Codex would spend all its retries in four seconds. The provider's figure is trusted
 * until it has proved too short.
 */
public final class PaceRateLimits implements Responder {
    private static final int MOST_THREADS = 10_000;

    /** Codex retries four times, and the sum outlasts a limit by the minute. */
    private static final List<Integer> WAITS_IN_SECONDS = List.of(4, 12, 20, 30);

    private final Cache<String, Integer> limitsInARow = Caches.ofEntries(MOST_THREADS);
    private final Responder next;

    public PaceRateLimits(Responder next) {
        this.next = next;
    }

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        String thread = attempt.request().conversationKey();
        Outcome outcome = next.respond(attempt, turn);
        if (outcome.isSuccess()) {
            limitsInARow.invalidate(thread);
        }
        if (!(outcome instanceof Outcome.Refused refused) || refused.failure().kind() != Failure.Kind.RATE_LIMIT) {
            return outcome;
        }
        int before = requireNonNullElse(limitsInARow.getIfPresent(thread), 0);
        limitsInARow.put(thread, before + 1);
        return new Outcome.Refused(withWait(refused.failure(), before));
    }

    private static Failure withWait(Failure failure, int before) {
        Duration ours = Duration.ofSeconds(WAITS_IN_SECONDS.get(Math.min(before, WAITS_IN_SECONDS.size() - 1)));
        Duration asked = failure.retryAfter();
        Duration wait = asked != null && (before == 0 || asked.compareTo(ours) > 0) ? asked : ours;
        return wait.compareTo(Failover.LONGEST_WAIT) > 0
                ? failure.as(Failure.Kind.ACCOUNT, failure.status())
                : failure.retriedAfter(wait);
    }
}
