package codexbridge.turn;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Ends a turn early, from any thread. The first reason given stands. */
public final class Cancellation {
    public enum Reason {
        CLIENT_GONE,
        INTERRUPTED,
        SERVER_STOPPING
    }

    private final long start = System.nanoTime();
    private volatile @Nullable Reason reason;
    private volatile Runnable action = () -> {};

    public synchronized void cancel(Reason why) {
        if (reason == null) {
            reason = why;
            action.run();
        }
    }

    /** Replaces what cancelling does, and does it now if that has happened already. */
    public synchronized void onCancel(Runnable abort) {
        action = abort;
        if (reason != null) {
            abort.run();
        }
    }

    /** Waits for work that others may share, and throws its exception. A cancel ends only this wait, with a {@link Failure}. */
    public <T> T await(CompletableFuture<T> work) {
        if (!work.isDone()) {
            CompletableFuture<Boolean> woken = work.handle((value, failure) -> true);
            onCancel(() -> woken.complete(false));
            if (!woken.join()) {
                throw Failure.cancelled();
            }
        }
        try {
            return work.join();
        } catch (CompletionException shared) {
            throw shared.getCause() instanceof RuntimeException cause ? cause : shared;
        }
    }

    /** Waits for this long. A cancel ends the wait with a {@link Failure}. */
    public void pause(Duration time) {
        var unused =
                await(new CompletableFuture<Boolean>().completeOnTimeout(true, time.toMillis(), TimeUnit.MILLISECONDS));
    }

    /** Whether the turn was under way at this {@link System#nanoTime}. */
    public boolean beganBefore(long nanoTime) {
        return start - nanoTime < 0;
    }

    public @Nullable Reason reason() {
        return reason;
    }
}
