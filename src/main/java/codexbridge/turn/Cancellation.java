package codexbridge.turn;

import org.jspecify.annotations.Nullable;

/** Ends a turn early, from any thread. The first reason given stands. */
public final class Cancellation {
    public enum Reason {
        CLIENT_GONE,
        INTERRUPTED,
        SERVER_STOPPING
    }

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

    public @Nullable Reason reason() {
        return reason;
    }
}
