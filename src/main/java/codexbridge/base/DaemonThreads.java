package codexbridge.base;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Threads that the process does not wait for. */
public final class DaemonThreads {
    private DaemonThreads() {}

    /** A thread that has not been started. */
    public static Thread thread(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    /** A pool that grows as it is needed. */
    public static ExecutorService pool(String name) {
        return Executors.newCachedThreadPool(work -> thread(name, work));
    }
}
