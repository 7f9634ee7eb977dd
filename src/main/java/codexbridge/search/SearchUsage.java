package codexbridge.search;

import codexbridge.usage.Totals;

/** What one call of the tool did and used. Its commands run side by side. */
public final class SearchUsage {
    public static final String SEARCHES = "searches";
    public static final String PAGES = "pages";
    public static final String FAILED = "failed";

    private Totals totals = Totals.NONE;

    /** Without a cost, since the price may have to be fetched. */
    public synchronized Totals totals() {
        return totals;
    }

    synchronized void add(Totals more) {
        totals = totals.plus(more);
    }
}
