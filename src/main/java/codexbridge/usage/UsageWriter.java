package codexbridge.usage;

import codexbridge.base.DaemonThreads;
import codexbridge.base.UserError;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Writes to the file on a thread of its own, so that no turn waits for the disk or for another process. */
public final class UsageWriter {
    /** Turns that end within this time share a write. */
    private static final Duration BETWEEN_WRITES = Duration.ofMillis(100);

    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final int MOST_WAITING = 100_000;

    /** An empty one asks the thread to end. */
    private final BlockingQueue<Optional<Map.Entry<String, Totals>>> waiting = new LinkedBlockingQueue<>(MOST_WAITING);

    private final UsageFile file;
    private final Thread thread = DaemonThreads.thread("usage", this::write);
    private volatile @Nullable UserError trouble;

    public UsageWriter(UsageFile file) {
        this.file = file;
    }

    /** Records what one turn has used of one model. */
    public synchronized void add(String model, Totals used) {
        if (thread.getState() == Thread.State.NEW) {
            thread.start();
        }
        waiting.offer(Optional.of(Map.entry(model, used)));
    }

    /** Writes what is left. Returns why anything could not be written. */
    public Optional<String> finish() {
        waiting.offer(Optional.empty());
        LockSupport.unpark(thread);
        Uninterruptibles.joinUninterruptibly(thread, PATIENCE);
        return Optional.ofNullable(trouble)
                .map(error -> error.getMessage() + " usage = false in config.toml turns this record off.");
    }

    private void write() {
        for (boolean last = false; !last; ) {
            List<Optional<Map.Entry<String, Totals>>> batch = new ArrayList<>();
            try {
                batch.add(waiting.take());
                waiting.drainTo(batch);
                last = batch.removeIf(Optional::isEmpty);
                if (!batch.isEmpty()) {
                    String today = LocalDate.now(ZoneId.systemDefault()).toString();
                    file.append(DayUsage.summed(batch.stream()
                            .flatMap(Optional::stream)
                            .map(used -> new DayUsage(
                                    today, used.getKey(), used.getValue().withUnpricedCounted()))));
                }
            } catch (RuntimeException e) {
                trouble = e instanceof UserError known
                        ? known
                        : new UserError("cannot write " + file.path() + ": " + e + ".");
            } catch (InterruptedException e) {
                return;
            }
            if (!last && !waiting.contains(Optional.<Map.Entry<String, Totals>>empty())) {
                LockSupport.parkNanos(BETWEEN_WRITES.toNanos());
            }
        }
    }
}
