package codexbridge.gateway;

import codexbridge.base.DaemonThreads;
import codexbridge.responses.write.EventStream;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;

/** Watches every open stream. A heartbeat can block on a client that does not read, so each runs on a pooled thread. */
final class Heartbeats {
    private static final long PERIOD_MILLIS = 200;

    private final Set<EventStream> streams = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = DaemonThreads.pool("heartbeat");

    Heartbeats() {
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
                    if (stream.needsHeartbeat()) {
                        threads.execute(stream::heartbeat);
                    }
                }
            }
        } catch (InterruptedException | RejectedExecutionException closed) {
            streams.clear();
        }
    }
}
