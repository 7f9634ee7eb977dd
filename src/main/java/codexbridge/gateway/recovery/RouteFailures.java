package codexbridge.gateway.recovery;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import codexbridge.provider.Profile;
import codexbridge.turn.Failure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What each provider of a route said, and the one failure that the client gets for it all. */
final class RouteFailures {
    /** Beyond this, Codex would only seem to hang. */
    static final Duration LONGEST_WAIT = Duration.ofMinutes(5);

    private final List<Failure> all = new ArrayList<>();

    /** Says whose words these are, and for a refused key where that came from. */
    void add(Failure failure, Profile profile) {
        boolean keyRefused = failure.status() == 401
                && !failure.errorText().isEmpty()
                && profile.credentials().hasKey();
        String origin = keyRefused
                ? " (HTTP 401; the key is from " + profile.credentials().keyOrigin() + ")"
                : "";
        all.add(
                profile.problem() != null
                        ? failure
                        : failure.reworded(message -> profile.name() + ": " + message + origin));
    }

    /** Of the kind that leaves the most hope, so that a spare's missing key cannot make a passing fault final. */
    Failure outcome() {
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
