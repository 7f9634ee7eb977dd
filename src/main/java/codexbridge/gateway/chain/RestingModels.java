package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.base.Ids;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.turn.Failure;
import codexbridge.turn.TurnClock;
import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.Optional;

/** The models that are spent, or have named a long wait. Each rests until its time, but for a trial now and then: a plan can be renewed early. */
final class RestingModels {
    private static final int MOST = 1_000;
    private static final Duration BETWEEN_TRIALS = Duration.ofMinutes(3);

    /** A limit by the minute is not worth a loss of the prompt cache at every step. */
    private static final Duration SHORT_WAIT = Duration.ofMinutes(1);

    private record Rest(Failure failure, long until) {}

    private final Cache<String, Rest> rests = Caches.ofEntries(MOST);
    private final TurnClock clock;

    RestingModels(TurnClock clock) {
        this.clock = clock;
    }

    /** Why the attempt's model rests, if it does. */
    Optional<Failure> reasonOf(Attempt attempt) {
        return Optional.ofNullable(rests.getIfPresent(keyOf(attempt)))
                .filter(rest -> clock.millis() < rest.until())
                .map(Rest::failure);
    }

    void note(Attempt attempt, Failure failure) {
        Duration wait = requireNonNullElse(failure.retryAfter(), BETWEEN_TRIALS);
        boolean isSpent = failure.kind() == Failure.Kind.ACCOUNT
                && failure.status() != 401
                && !failure.errorText().isEmpty();
        if (isSpent || (failure.retryAfter() != null && failure.mayPass() && wait.compareTo(SHORT_WAIT) > 0)) {
            rests.put(
                    keyOf(attempt),
                    new Rest(failure, clock.millis() + Math.min(wait.toMillis(), BETWEEN_TRIALS.toMillis())));
        }
    }

    /** A provider that gets the caller's own login is spent only for that login. */
    private static String keyOf(Attempt attempt) {
        return attempt.model().fullName() + " "
                + (attempt.model().profile().forwardsLogin()
                        ? Ids.digest(attempt.request().caller().header("authorization"))
                        : "");
    }
}
