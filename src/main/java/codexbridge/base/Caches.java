package codexbridge.base;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** Bounded caches that drop the least recently used value. Each has one segment, since Guava shares a limit out among them. */
public final class Caches {
    /** A generous figure for the objects round a value's bytes. */
    private static final int OVERHEAD_BYTES = 400;

    private Caches() {}

    public static <K, V> Cache<K, V> ofEntries(int most) {
        return CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(most).build();
    }

    public static <K, V> Cache<K, V> ofEntries(int most, Duration lifetime) {
        return CacheBuilder.newBuilder()
                .concurrencyLevel(1)
                .maximumSize(most)
                .expireAfterWrite(lifetime)
                .build();
    }

    public static <K, V> Cache<K, V> ofBytes(long capacity, ToIntFunction<V> bytes) {
        return CacheBuilder.newBuilder()
                .concurrencyLevel(1)
                .maximumWeight(capacity)
                .weigher((K key, V value) -> bytes.applyAsInt(value) + OVERHEAD_BYTES)
                .build();
    }

    /** As {@link Cache#get}, but the loader's own exception is thrown, and not a wrapper. */
    public static <K, V> V get(Cache<K, V> cache, K key, Supplier<V> loader) {
        try {
            return cache.get(key, loader::get);
        } catch (ExecutionException | UncheckedExecutionException wrapper) {
            throw wrapper.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(wrapper);
        }
    }
}
