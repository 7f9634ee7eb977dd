package codexbridge.server;

import codexbridge.base.DaemonThreads;
import codexbridge.gateway.Gateway;
import codexbridge.json.MemoryBudget;
import codexbridge.responses.write.FailureView;
import codexbridge.responses.write.Recipient;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** The turns that are running: their threads, their number, and their end when the server stops. */
final class RunningTurns {
    static final int MOST_AT_ONCE = 1_000;

    /** How long cancelled turns get to tell their clients. */
    private static final Duration LAST_WORDS = Duration.ofSeconds(2);

    private final Gateway gateway;
    private final RequestBodies bodies = new RequestBodies();
    private final Set<Cancellation> running = new HashSet<>();
    private final ExecutorService threads = DaemonThreads.pool("turn");
    private volatile boolean stopping;

    RunningTurns(Gateway gateway) {
        this.gateway = gateway;
    }

    Gateway gateway() {
        return gateway;
    }

    /** Turns block on their provider and on their client, which is what holds a fast provider back for a slow client. */
    Executor threads() {
        return threads;
    }

    RequestBodies bodies() {
        return bodies;
    }

    void requireOpen() {
        if (stopping) {
            throw Failure.busy("the server is stopping");
        }
    }

    /** Runs {@code turn} on this thread if there is room. Whatever it throws becomes {@code client}'s answer. */
    void run(Recipient client, Cancellation cancellation, Runnable turn) {
        try {
            enter(cancellation);
            turn.run();
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError thrown) {
            refuse(client, thrown);
        } finally {
            leave(cancellation);
        }
    }

    /** Logs a failure or a bug, and tells the client. One that can no longer be told is hung up on, so that it does not wait. */
    void refuse(Recipient client, Throwable thrown) {
        Failure failure = thrown instanceof Failure known
                ? known
                : thrown instanceof MemoryBudget.Exhausted exhausted
                        ? Failure.noRoom(exhausted, false)
                        : Failure.ofBug(thrown);
        if (failure.kind() == Failure.Kind.INTERNAL) {
            gateway.log().bug(thrown);
        }
        gateway.log().refused(failure);
        try {
            new FailureView(failure).answer(client);
        } catch (IOException | RuntimeException tooLate) {
            client.hangUp();
        }
    }

    synchronized void drain(Duration patience) {
        stopping = true;
        awaitNone(patience);
        running.forEach(turn -> turn.cancel(Cancellation.Reason.SERVER_STOPPING));
        awaitNone(LAST_WORDS);
    }

    private synchronized void enter(Cancellation turn) {
        requireOpen();
        if (running.size() >= MOST_AT_ONCE) {
            throw Failure.busy(MOST_AT_ONCE + " turns are running already");
        }
        running.add(turn);
    }

    private synchronized void leave(Cancellation turn) {
        running.remove(turn);
        notifyAll();
    }

    private void awaitNone(Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        try {
            while (!running.isEmpty() && System.nanoTime() < deadline) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
