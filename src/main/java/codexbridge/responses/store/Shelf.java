package codexbridge.responses.store;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A map that is bounded by the bytes of its values. The least recently used go first. */
final class Shelf<K, V> {
    /** A generous figure for the objects round a value's bytes. */
    private static final long OVERHEAD = 400;

    private final long capacity;
    private final ToIntFunction<V> bytes;
    private final Map<K, V> values = new LinkedHashMap<>(16, 0.75f, true);
    private long size;

    Shelf(long capacity, ToIntFunction<V> bytes) {
        this.capacity = capacity;
        this.bytes = bytes;
    }

    synchronized @Nullable V get(K key) {
        return values.get(key);
    }

    synchronized void put(K key, V value) {
        remove(key);
        if (sizeOf(value) <= capacity) {
            values.put(key, value);
            size += sizeOf(value);
        }
        for (Iterator<V> eldest = values.values().iterator(); size > capacity; eldest.remove()) {
            size -= sizeOf(eldest.next());
        }
    }

    synchronized void remove(K key) {
        V removed = values.remove(key);
        size -= removed == null ? 0 : sizeOf(removed);
    }

    private long sizeOf(V value) {
        return bytes.applyAsInt(value) + OVERHEAD;
    }
}
