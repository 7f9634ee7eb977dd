package codexbridge.turn;

import java.time.Duration;

/** The time by which an adapter waits, and judges what has expired. */
public interface TurnClock {
    TurnClock SYSTEM = System::currentTimeMillis;

    long millis();

    /** A cancel ends the wait with a {@link Failure}. */
    default void pause(Duration time, Cancellation turn) {
        turn.pause(time);
    }
}
