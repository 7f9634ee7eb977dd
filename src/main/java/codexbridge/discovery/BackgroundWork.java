package codexbridge.discovery;

import codexbridge.base.DaemonThreads;
import codexbridge.turn.Failure;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Work on other threads, and the ways to wait for it. */
final class BackgroundWork {
    private static final Duration BEFORE_SAYING = Duration.ofSeconds(1);
    private static final Duration BETWEEN_ASKS = Duration.ofMillis(250);
    private static final Duration LONGEST_LOAD = Duration.ofMinutes(10);

    private final Consumer<String> progress;
    private String said = "";

    BackgroundWork(Consumer<String> progress) {
        this.progress = progress;
    }

    /** Starts the work on a thread that the process does not wait for. */
    static <T> CompletableFuture<T> start(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, DaemonThreads.each("discovery"));
    }

    /** Waits for the work's result, which is null if it is late. Throws the work's own {@link Failure}. */
    static <T> @Nullable T within(Duration time, CompletableFuture<T> work) {
        try {
            return work.get(time.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof Failure failure
                    ? failure
                    : new Failure(Failure.Kind.PROVIDER_FAULT, "its answer cannot be read");
        } catch (TimeoutException | InterruptedException late) {
            return null;
        }
    }

    /** Whether the server says that it is loading, as llama.cpp does until its model is in memory. */
    static boolean isLoading(Failure failure) {
        return failure.status() == 503
                && failure.message().toLowerCase(Locale.ROOT).matches("(?s).*\\bloading\\b.*");
    }

    /** Asks until the server has stopped loading. If that takes a while, it says what it is waiting for. */
    <T> T whileLoading(String what, Supplier<T> question) {
        CompletableFuture<T> answer = start(() -> {
            for (long end = System.nanoTime() + LONGEST_LOAD.toNanos(); ; ) {
                try {
                    return question.get();
                } catch (Failure failure) {
                    if (!isLoading(failure) || System.nanoTime() > end) {
                        throw failure;
                    }
                    say(what);
                    LockSupport.parkNanos(BETWEEN_ASKS.toNanos());
                }
            }
        });
        T soon = within(BEFORE_SAYING, answer);
        if (soon != null) {
            return soon;
        }
        say(what);
        T late = within(LONGEST_LOAD.multipliedBy(2), answer);
        if (late == null) {
            throw new Failure(Failure.Kind.TIMEOUT, "it has not finished its answer");
        }
        return late;
    }

    private synchronized void say(String what) {
        if (!what.equals(said)) {
            said = what;
            progress.accept("waiting for " + what + " (Ctrl-C stops)");
        }
    }
}
