package codexbridge.base;

import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A map that any thread may use, and that drops the least recently used values once they outweigh its capacity. It is our own
 * because a caching library's classes and threads would delay every start.
 */
public final class BoundedCache<K, V> {
    /** A generous figure for the objects round a value's bytes. */
    private static final long OVERHEAD_BYTES = 400;

    private record Entry<V>(V value, long weight, long storedAt) {}

    private final long capacity;
    private final ToIntFunction<V> bytes;
    private final long lifetimeNanos;
    private final Map<K, Entry<V>> entries = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<K, CompletableFuture<V>> loading = new HashMap<>();
    private long weight;

    private BoundedCache(long capacity, ToIntFunction<V> bytes, long lifetimeNanos) {
        this.capacity = capacity;
        this.bytes = bytes;
        this.lifetimeNanos = lifetimeNanos;
    }

    public static <K, V> BoundedCache<K, V> ofBytes(long capacity, ToIntFunction<V> bytes) {
        return new BoundedCache<>(capacity, bytes, Long.MAX_VALUE);
    }

    public static <K, V> BoundedCache<K, V> ofEntries(int most) {
        return ofEntries(most, Duration.ofNanos(Long.MAX_VALUE));
    }

    public static <K, V> BoundedCache<K, V> ofEntries(int most, Duration lifetime) {
        return new BoundedCache<>(most * OVERHEAD_BYTES, value -> 0, lifetime.toNanos());
    }

    public synchronized @Nullable V get(K key) {
        Entry<V> entry = entries.get(key);
        return entry == null || System.nanoTime() - entry.storedAt() >= lifetimeNanos ? null : entry.value();
    }

    /** The value, loaded if need be. Callers that ask meanwhile share that load, and its exception, which is not kept. */
    public V get(K key, Supplier<V> loader) {
        V known = get(key);
        try {
            return known != null ? known : load(key, loader, Runnable::run).join();
        } catch (CompletionException shared) {
            throw shared.getCause() instanceof RuntimeException cause ? cause : shared;
        }
    }

    /** As {@link #get(Object, Supplier)}, but loads on one of {@code threads}, so that no caller need wait it out. */
    public CompletableFuture<V> load(K key, Supplier<V> loader, Executor threads) {
        CompletableFuture<V> own = new CompletableFuture<>();
        synchronized (this) {
            V known = get(key);
            CompletableFuture<V> other =
                    known == null ? loading.putIfAbsent(key, own) : CompletableFuture.completedFuture(known);
            if (other != null) {
                return other;
            }
        }
        try {
            var unused = CompletableFuture.supplyAsync(loader, threads)
                    .whenComplete((value, failure) -> finish(key, own, value, failure));
        } catch (RejectedExecutionException | OutOfMemoryError noThread) {
            finish(key, own, null, noThread);
        }
        return own;
    }

    public synchronized void put(K key, V value) {
        remove(key);
        Entry<V> entry = new Entry<>(value, bytes.applyAsInt(value) + OVERHEAD_BYTES, System.nanoTime());
        if (entry.weight() <= capacity) {
            entries.put(key, entry);
            weight += entry.weight();
        }
        for (Iterator<Entry<V>> eldest = entries.values().iterator(); weight > capacity; eldest.remove()) {
            weight -= eldest.next().weight();
        }
    }

    public synchronized void remove(K key) {
        Entry<V> removed = entries.remove(key);
        weight -= removed == null ? 0 : removed.weight();
    }

    /** All that has not been dropped, however old. */
    public synchronized List<V> values() {
        return entries.values().stream().map(Entry::value).toList();
    }

    private void finish(K key, CompletableFuture<V> shared, @Nullable V value, @Nullable Throwable failure) {
        synchronized (this) {
            loading.remove(key);
            if (value != null) {
                put(key, value);
            }
        }
        if (failure == null) {
            shared.complete(value);
        } else {
            shared.completeExceptionally(failure);
        }
    }
}
