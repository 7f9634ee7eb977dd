package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.provider.Model;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import codexbridge.turn.TurnClock;
import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Asks again until a provider that has answered before is back, and shows the user why. One that never has may be a wrong address. */
public final class WaitOutOutage implements Responder {
    private static final int MOST_REMEMBERED = 10_000;
    private static final Set<Integer> AWAY = Set.of(502, 503, 504, 529);
    private static final Duration FIRST_WAIT = Duration.ofSeconds(1);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
    private static final Duration BETWEEN_NOTICES = Duration.ofMinutes(2);

    /** A fault that the provider does not call an outage may well lie in the request. */
    private static final Duration FOR_OTHER_FAULTS = Duration.ofSeconds(30);

    private final Cache<String, Boolean> answered = Caches.ofEntries(MOST_REMEMBERED);
    private final TurnClock clock;
    private final boolean isOfALaunch;
    private final Responder next;

    /** A server's conversations may be anyone's, so there a provider must have answered in the same one. */
    public WaitOutOutage(TurnClock clock, boolean isOfALaunch, Responder next) {
        this.clock = clock;
        this.isOfALaunch = isOfALaunch;
        this.next = next;
    }

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        long requestsBefore = turn.step().requests().get();
        Outcome outcome = next.respond(attempt, turn);
        long start = clock.millis();
        Duration nextNotice = Duration.ZERO;
        for (Duration wait = FIRST_WAIT;
                outcome instanceof Outcome.Refused refused;
                wait = shorter(wait.multipliedBy(2), LONGEST_WAIT)) {
            Setback down = turn.setbacks().stream()
                    .max(Comparator.comparing(setback -> patienceFor(setback, attempt)))
                    .orElseThrow();
            Duration patience = patienceFor(down, attempt);
            if (patience.isZero() || turn.hasReplyBegun() || !turn.stream().canRetry()) {
                return outcome;
            }
            Duration waited = Duration.ofMillis(clock.millis() - start);
            if (waited.compareTo(patience) >= 0) {
                return new Outcome.Refused(refused.failure()
                        .as(Failure.Kind.BAD_REQUEST, refused.failure().status())
                        .advising("it has not come back in " + inWords(patience)
                                + ". Try again later, or add a --fallback."));
            }
            if (waited.compareTo(nextNotice) >= 0) {
                announce(down, patience.minus(waited), nextNotice.isZero(), turn);
                nextNotice = waited.plus(BETWEEN_NOTICES);
            }
            Duration asked = requireNonNullElse(down.failure().retryAfter(), Duration.ZERO);
            clock.pause(shorter(Collections.max(List.of(wait, asked)), patience.minus(waited)), turn.cancellation());
            // Time bounds these requests, and none of them is paid for.
            turn.step().requests().set(requestsBefore);
            outcome = next.respond(turn.lastSent().anewWith(turn.route().restart()), turn);
        }
        answered.put(keyOf(turn.lastSent().model(), attempt), true);
        return outcome;
    }

    private Duration patienceFor(Setback setback, Attempt attempt) {
        Failure failure = setback.failure();
        Duration outage = setback.model().profile().connection().terms().outage();
        if (failure.id() == FailureId.LOADING) {
            return outage;
        }
        boolean isProvidersFault = failure.kind() == Failure.Kind.PROVIDER_FAULT
                && !failure.errorText().isEmpty();
        if (answered.getIfPresent(keyOf(setback.model(), attempt)) == null
                || !(isProvidersFault || failure.kind() == Failure.Kind.UNREACHABLE)) {
            return Duration.ZERO;
        }
        Failure.Original original = failure.original();
        boolean isAway = !isProvidersFault
                || (original == null ? failure.errorText().contains("overloaded") : AWAY.contains(original.status()));
        return isAway ? outage : shorter(outage, FOR_OTHER_FAULTS);
    }

    private static void announce(Setback down, Duration left, boolean isFirst, TurnContext turn) {
        if (isFirst) {
            turn.record().mended("outage-waited");
            // The headers go out with the notice, before the provider's have come.
            turn.stream().header(EventStream.REASONING_INCLUDED, "true");
        }
        turn.stream()
                .notices()
                .showNow(turn.masked(
                        down.model().profile().name() + (isFirst ? " is not answering (" : " is still not answering (")
                                + RouteNotices.causeOf(down.failure()) + "). Waiting for up to " + inWords(left)
                                + "; Esc or Ctrl-C ends the wait."));
    }

    private String keyOf(Model model, Attempt attempt) {
        return model.profile().name() + " "
                + (isOfALaunch ? "" : attempt.request().conversationKey());
    }

    private static Duration shorter(Duration one, Duration other) {
        return Collections.min(List.of(one, other));
    }

    private static String inWords(Duration time) {
        long seconds = Math.round(time.toMillis() / 1000.0);
        return seconds < 120 ? seconds + " s" : Math.round(seconds / 60.0) + " minutes";
    }
}
