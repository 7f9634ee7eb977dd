package codexbridge.gateway;

import codexbridge.base.DaemonThreads;
import codexbridge.responses.write.EventStream;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;

/** Watches every open stream. A heartbeat can block on a client that does not read, so each runs on a pooled thread. */
final class Heartbeats {
    private static final long PERIOD_MILLIS = 200;

    private final Set<EventStream> streams = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = DaemonThreads.pool("heartbeat");

    private final Consumer<Throwable> bugs;

    Heartbeats(Consumer<Throwable> bugs) {
        this.bugs = bugs;
        threads.execute(this::beat);
    }

    void add(EventStream stream) {
        streams.add(stream);
    }

    void remove(EventStream stream) {
        streams.remove(stream);
    }

    void close() {
        threads.shutdownNow();
    }

    private void beat() {
        try {
            while (true) {
                Thread.sleep(PERIOD_MILLIS);
                for (EventStream stream : streams) {
                    guarded(stream, () -> {
                        if (stream.needsHeartbeat()) {
                            threads.execute(() -> guarded(stream, stream::heartbeat));
                        }
                    });
                }
            }
        } catch (InterruptedException closed) {
            streams.clear();
        }
    }

    /** One stream's fault costs that stream its heartbeats, and no other. */
    private void guarded(EventStream stream, Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError bug) {
            streams.remove(stream);
            if (!threads.isShutdown()) {
                bugs.accept(bug);
            }
        }
    }
}
