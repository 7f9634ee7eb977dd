package codexbridge.gateway.chain;

import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.Profile;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.TurnClock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** The requests that each provider is answering, and how many it takes at once. Both chains share one. */
public final class ProviderSlots {
    /** Another program may have held a place, so a limit that was learned is tried again. */
    private static final Duration LEARNED_FOR = Duration.ofMinutes(10);

    private record Learned(int limit, long until) {}

    private final Map<String, Integer> running = new HashMap<>();
    private final Map<String, Learned> learned = new HashMap<>();
    private final TurnClock clock;

    public ProviderSlots(TurnClock clock) {
        this.clock = clock;
    }

    /** Waits for a place, and returns how many others are taken. A cancel ends the wait with a {@link Failure}. */
    int take(Profile profile, Cancellation turn) {
        turn.onCancel(this::wakeAll);
        synchronized (this) {
            try {
                while (turn.reason() == null && running.getOrDefault(profile.name(), 0) >= limitOf(profile)) {
                    wait();
                }
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                throw Failure.cancelled();
            }
            if (turn.reason() != null) {
                throw Failure.cancelled();
            }
            return running.merge(profile.name(), 1, Integer::sum) - 1;
        }
    }

    /** Returns how many others are taken. */
    synchronized int giveBack(Profile profile) {
        notifyAll();
        return running.merge(profile.name(), -1, Integer::sum);
    }

    synchronized void learn(Profile profile, int limit) {
        learned.put(
                profile.name(),
                new Learned((int) Math.min(limit, limitOf(profile)), clock.millis() + LEARNED_FOR.toMillis()));
    }

    private long limitOf(Profile profile) {
        Learned known = learned.get(profile.name());
        return known != null && clock.millis() < known.until()
                ? known.limit()
                : requireNonNullElse(profile.connection().terms().maxConcurrent(), Long.MAX_VALUE);
    }

    private synchronized void wakeAll() {
        notifyAll();
    }
}
