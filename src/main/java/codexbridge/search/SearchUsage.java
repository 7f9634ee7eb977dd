package codexbridge.search;

import codexbridge.turn.Failure;
import codexbridge.usage.Totals;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What one call of the tool did and used. Its commands run side by side. */
public final class SearchUsage {
    public static final String SEARCHES = "searches";
    public static final String PAGES = "pages";
    public static final String FAILED = "failed";

    private Totals totals = Totals.NONE;
    private @Nullable Failure failure;

    /** The counts so far. They have no cost, since the price may have to be fetched. */
    public synchronized Totals totals() {
        return totals;
    }

    /** Why the last command that failed did so. */
    public synchronized Optional<Failure> failure() {
        return Optional.ofNullable(failure);
    }

    synchronized void failed(Failure cause) {
        failure = cause;
        add(Totals.ofSearch(FAILED));
    }

    synchronized void add(Totals more) {
        totals = totals.plus(more);
    }
}
