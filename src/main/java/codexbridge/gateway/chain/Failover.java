package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.provider.Profile;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Goes on with the route's next model, for as long as no reply has begun. Its failure has the words of all. */
public record Failover(Responder next) implements Responder {
    /** Beyond this, Codex would only seem to hang. */
    static final Duration LONGEST_WAIT = Duration.ofMinutes(5);

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        List<Failure> failures = new ArrayList<>();
        Outcome outcome = next.respond(passingOver(attempt, turn), turn);
        while (outcome instanceof Outcome.Refused refused) {
            Profile profile = turn.lastSent().model().profile();
            failures.add(attributed(refused.failure(), profile));
            if (turn.hasReplyBegun() && refused.failure().mayPass()) {
                turn.step().brokeOff().add(turn.lastSent().model().fullName());
            }
            if (!turn.mayResend() || !turn.route().goesOnAfter(refused.failure(), profile)) {
                return new Outcome.Refused(joined(failures));
            }
            outcome = next.respond(
                    passingOver(turn.lastSent().anewWith(turn.route().next()), turn), turn);
        }
        return outcome;
    }

    /** When Codex sends a step again, a model that broke off in it would only be paid again. */
    private static Attempt passingOver(Attempt attempt, TurnContext turn) {
        Attempt chosen = attempt;
        while (turn.step().brokeOff().contains(chosen.model().fullName())
                && turn.route().hasNext()) {
            chosen = chosen.anewWith(turn.route().next());
        }
        return chosen;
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
                : failure.reworded(message -> profile.name() + ": " + message + origin);
    }

    /** Of the kind that leaves the most hope, so that a spare's missing key cannot make a passing fault final. */
    private static Failure joined(List<Failure> all) {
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
