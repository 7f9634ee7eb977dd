package codexbridge.testing;

import java.time.Duration;
import java.util.concurrent.Callable;

/** Waits for something that must happen. The limit only ends a failing test; it measures nothing. */
public final class Wait {
    private static final Duration LIMIT = Duration.ofSeconds(60);

    private Wait() {}

    public static void until(String what, Callable<Boolean> condition) {
        long deadline = System.nanoTime() + LIMIT.toNanos();
        try {
            while (!condition.call()) {
                if (System.nanoTime() > deadline) {
                    throw new AssertionError("never happened: " + what);
                }
                Thread.sleep(20);
            }
        } catch (Exception e) {
            throw new AssertionError("while waiting until " + what, e);
        }
    }
}
