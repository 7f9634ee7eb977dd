package codexbridge.base;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;

/** Makes lists from others, which it never changes. */
public final class Lists {
    private Lists() {}

    /** The words of a text, for a long list of names that have no white space. */
    public static List<String> words(String text) {
        return List.of(text.strip().replace('\n', ' ').split(" "));
    }

    public static <T> List<T> concat(Collection<? extends T> first, Collection<? extends T> second) {
        List<T> both = new ArrayList<>(first);
        both.addAll(second);
        return List.copyOf(both);
    }

    public static <T> List<T> append(Collection<? extends T> first, T last) {
        return concat(first, List.of(last));
    }

    /** The elements that are of this type. It runs for every message of a history, and so uses no stream. */
    public static <T> List<T> ofType(Class<T> type, List<?> all) {
        List<T> found = new ArrayList<>();
        for (Object each : all) {
            if (type.isInstance(each)) {
                found.add(type.cast(each));
            }
        }
        return found;
    }

    /** As {@link #concat}, but with each element once. */
    public static <T> List<T> union(Collection<? extends T> first, Collection<? extends T> second) {
        return List.copyOf(new LinkedHashSet<T>(concat(first, second)));
    }
}
