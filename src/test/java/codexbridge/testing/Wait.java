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
            // Some conditions start a process, so a long wait asks less and less often.
            for (int pause = 10; !condition.call(); pause = Math.min(pause + 10, 150)) {
                if (System.nanoTime() > deadline) {
                    throw new AssertionError("never happened: " + what);
                }
                Thread.sleep(pause);
            }
        } catch (Exception e) {
            throw new AssertionError("while waiting until " + what, e);
        }
    }
}
