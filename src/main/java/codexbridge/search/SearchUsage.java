package codexbridge.search;

import codexbridge.turn.Usage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What one call of the tool did and used. Its commands run side by side. */
public final class SearchUsage {
    public static final String SEARCHES = "searches";
    public static final String PAGES = "pages";
    public static final String FAILED = "failed";

    private final Map<String, Integer> counts = new TreeMap<>();
    private final List<Usage> modelCalls = new ArrayList<>();

    public synchronized Map<String, Integer> counts() {
        return Map.copyOf(counts);
    }

    public synchronized List<Usage> modelCalls() {
        return List.copyOf(modelCalls);
    }

    synchronized void count(String what) {
        counts.merge(what, 1, Integer::sum);
    }

    synchronized void used(Usage usage) {
        modelCalls.add(usage);
    }
}
