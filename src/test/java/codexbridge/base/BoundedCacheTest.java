package codexbridge.base;

import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedCacheTest {
    @Test
    void theLeastRecentlyUsedGoesFirst() {
        BoundedCache<String, String> cache = BoundedCache.ofEntries(2);
        cache.put("a", "1");
        cache.put("b", "2");
        assertThat(cache.get("a")).isEqualTo("1");
        cache.put("c", "3");
        assertThat(cache.values()).containsExactly("1", "3");
    }

    @Test
    void aValueThatCanNeverFitCostsNoOtherItsPlace() {
        BoundedCache<String, String> cache = BoundedCache.ofBytes(1_000, String::length);
        cache.put("small", "x");
        cache.put("large", "x".repeat(1_000));
        assertThat(cache.values()).containsExactly("x");
    }

    @Test
    void anExpiredValueIsLoadedAgain() {
        BoundedCache<String, String> cache = BoundedCache.ofEntries(2, Duration.ZERO);
        cache.put("a", "old");
        assertThat(cache.get("a", () -> "new")).isEqualTo("new");
    }

    @ParameterizedTest
    @ValueSource(strings = {"loaded", "failed"})
    void callersShareALoadThatIsUnderWayButNoFailureIsKept(String outcome) throws InterruptedException {
        BoundedCache<String, String> cache = BoundedCache.ofEntries(2);
        CompletableFuture<String> source = new CompletableFuture<>();
        AtomicInteger loads = new AtomicInteger();
        List<String> got = new CopyOnWriteArrayList<>();
        Supplier<String> loader = () -> {
            loads.incrementAndGet();
            if (source.join().equals("failed")) {
                throw new UserError("failed");
            }
            return "loaded";
        };
        List<Thread> callers = Stream.generate(() -> new Thread(() -> {
                    try {
                        got.add(cache.get("a", loader));
                    } catch (UserError failure) {
                        got.add(failure.getMessage());
                    }
                }))
                .limit(6)
                .toList();
        callers.forEach(Thread::start);
        until("all wait", () -> callers.stream().allMatch(caller -> caller.getState() == Thread.State.WAITING));
        assertThat(cache.get("b", () -> "other")).isEqualTo("other");
        source.complete(outcome);
        for (Thread caller : callers) {
            caller.join();
        }
        assertThat(got).hasSize(6).containsOnly(outcome);
        assertThat(loads).hasValue(1);
        assertThat(cache.get("a", () -> "again")).isEqualTo(outcome.equals("failed") ? "again" : "loaded");
    }
}
