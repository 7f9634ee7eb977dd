package codexbridge.base;

import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Threads that the process does not wait for. */
public final class DaemonThreads {
    private DaemonThreads() {}

    /** A thread that has not been started. */
    public static Thread thread(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    /** Runs each task on a new thread. */
    public static Executor each(String name) {
        return work -> thread(name, work).start();
    }

    /** A pool that refuses work while {@code most} threads are busy. */
    public static ExecutorService pool(String name, int most) {
        return new ThreadPoolExecutor(
                0, most, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), work -> thread(name, work));
    }

    /** A pool that grows as it is needed. */
    public static ExecutorService pool(String name) {
        return Executors.newCachedThreadPool(work -> thread(name, work));
    }
}
