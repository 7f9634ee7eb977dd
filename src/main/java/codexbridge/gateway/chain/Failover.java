package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.provider.Profile;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import codexbridge.turn.TurnClock;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Goes on with the route's next model, for as long as no reply has begun, and says so. Its failure has the words of all. */
public final class Failover implements Responder {
    /** Beyond this, Codex would only seem to hang. */
    static final Duration LONGEST_WAIT = Duration.ofMinutes(5);

    private final RestingModels resting;
    private final Responder next;

    public Failover(TurnClock clock, Responder next) {
        this.resting = new RestingModels(clock);
        this.next = next;
    }

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        List<Setback> setbacks = turn.setbacks();
        setbacks.clear();
        Attempt current = attempt;
        while (true) {
            Failure known = turn.route().hasNext() ? reasonToPassOver(current, turn) : null;
            if (known != null) {
                setbacks.add(new Setback(current.model(), known));
                turn.record().note("resting:" + current.model().profile().name());
                current = current.anewWith(turn.route().next());
                continue;
            }
            turn.stream()
                    .notices()
                    .announceRoute(turn.masked(RouteNotices.of(attempt.request(), setbacks, current.model())));
            Outcome outcome = next.respond(current, turn);
            if (!(outcome instanceof Outcome.Refused refused)) {
                return outcome;
            }
            Failure failure = refused.failure();
            setbacks.add(new Setback(current.model(), failure));
            resting.note(current, failure);
            if (turn.hasReplyBegun() && failure.mayPass()) {
                turn.step().brokeOff().put(current.model().fullName(), failure);
            }
            if (!turn.mayResend()
                    || !turn.route().goesOnAfter(failure, current.model().profile())) {
                turn.stream().notices().announceRoute("");
                return new Outcome.Refused(
                        isCodexsOwn(setbacks, attempt)
                                ? joined(setbacks).named(FailureId.CODEXS_OWN)
                                : joined(setbacks));
            }
            // The launch's model in the place of a name that nobody has is no spare.
            setbacks.removeIf(setback -> setback.failure().kind() == Failure.Kind.UNKNOWN_MODEL);
            current = turn.lastSent().anewWith(turn.route().next());
        }
    }

    /** When Codex sends a step again, a model that broke off in it would only be paid again. */
    private @Nullable Failure reasonToPassOver(Attempt attempt, TurnContext turn) {
        return resting.reasonOf(attempt)
                .orElseGet(() -> turn.step().brokeOff().get(attempt.model().fullName()));
    }

    /** Codex says when a spent plan is renewed, and renews a login that has expired. */
    private static boolean isCodexsOwn(List<Setback> setbacks, Attempt attempt) {
        Failure.Original original = setbacks.get(0).failure().original();
        return setbacks.size() == 1
                && original != null
                && attempt.model().isNative()
                && (original.status() == 401
                        ? attempt.model().profile().forwardsLogin()
                                && !attempt.request()
                                        .caller()
                                        .header("chatgpt-account-id")
                                        .isEmpty()
                        : original.status() == 429
                                && original.body().matches("(?s).*\"usage_(limit_reached|not_included)\".*"));
    }

    /** Says whose words these are, and for a refused key where that came from. */
    private static Failure attributed(Failure failure, Profile profile) {
        boolean keyRefused = failure.status() == 401
                && !failure.errorText().isEmpty()
                && profile.credentials().hasKey();
        String origin = keyRefused
                ? " (HTTP 401; the key is from " + profile.credentials().keyOrigin() + ")"
                : "";
        return profile.problem() != null
                ? failure
                : failure.reworded(message -> profile.name() + ": "
                        + message.replaceFirst(
                                "(?=" + Failure.FIX + ")|$", Matcher.quoteReplacement(RouteNotices.until(failure)))
                        + origin);
    }

    /** Of the kind that leaves the most hope, so that a spare's missing key cannot make a passing fault final. */
    private static Failure joined(List<Setback> setbacks) {
        List<Failure> all = setbacks.stream()
                .map(setback -> attributed(setback.failure(), setback.model().profile()))
                .toList();
        Failure chosen = all.stream()
                .reduce((earlier, later) -> hopeOf(earlier) > hopeOf(later) ? earlier : later)
                .orElseThrow();
        return chosen.reworded(own -> all.stream().map(Failure::message).collect(joining("; then ")));
    }

    private static int hopeOf(Failure failure) {
        return switch (failure.kind()) {
            case RATE_LIMIT ->
                requireNonNullElse(failure.retryAfter(), Duration.ZERO).compareTo(LONGEST_WAIT) > 0 ? 1 : 3;
            case PROVIDER_FAULT, UNREACHABLE, TIMEOUT -> 2;
            default -> 0;
        };
    }
}
