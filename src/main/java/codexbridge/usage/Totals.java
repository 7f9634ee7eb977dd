package codexbridge.usage;

import static java.util.Objects.requireNonNullElse;

import codexbridge.turn.Usage;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What has been asked of providers, in refused requests and duds too.
 *
 * @param cost in US dollars, of the requests whose model has prices; null if none has
 * @param unpriced how many requests used tokens that have no price
 * @param unreported how many were answered without all their counts of tokens
 * @param mends how often each kind of mend was made, by its name in the log
 * @param searches how often the web was asked for each kind of thing
 */
public record Totals(
        long requests,
        Usage usage,
        @Nullable Double cost,
        long unpriced,
        long unreported,
        Map<String, Long> mends,
        Map<String, Long> searches,
        CacheMisses cacheMisses) {
    public static final Totals NONE = of(Usage.NONE, null);
    public static final Totals REQUEST = new Totals(1, Usage.NONE, null, 0, 0, Map.of(), Map.of(), CacheMisses.NONE);

    public static final Totals UNREPORTED = new Totals(0, Usage.NONE, null, 0, 1, Map.of(), Map.of(), CacheMisses.NONE);

    public static Totals of(Usage used, @Nullable Double cost) {
        return new Totals(0, used, cost, 0, 0, Map.of(), Map.of(), CacheMisses.NONE);
    }

    public static Totals ofMend(String name) {
        return new Totals(0, Usage.NONE, null, 0, 0, Map.of(name, 1L), Map.of(), CacheMisses.NONE);
    }

    public static Totals ofSearch(String kind) {
        return new Totals(0, Usage.NONE, null, 0, 0, Map.of(), Map.of(kind, 1L), CacheMisses.NONE);
    }

    public static Totals of(CacheMisses cacheMisses) {
        return new Totals(0, Usage.NONE, null, 0, 0, Map.of(), Map.of(), cacheMisses);
    }

    public Totals plus(Totals more) {
        return new Totals(
                requests + more.requests,
                usage.plus(more.usage),
                more.cost == null ? cost : Double.valueOf(more.cost + requireNonNullElse(cost, 0.0)),
                unpriced + more.unpriced,
                unreported + more.unreported,
                sum(mends, more.mends),
                sum(searches, more.searches),
                cacheMisses.plus(more.cacheMisses));
    }

    public long tokens() {
        return usage.input() + usage.output();
    }

    /** For one turn's use of one model. A request that was refused has cost nothing, whatever the price. */
    public Totals withUnpricedCounted() {
        return new Totals(
                requests,
                usage,
                cost,
                cost == null && tokens() > 0 ? requests : 0,
                unreported,
                mends,
                searches,
                cacheMisses);
    }

    static <K extends Comparable<K>> Map<K, Long> sum(Map<K, Long> some, Map<K, Long> more) {
        if (more.isEmpty()) {
            return some;
        }
        Map<K, Long> all = new TreeMap<>(some);
        more.forEach((name, count) -> all.merge(name, count, Long::sum));
        return all;
    }
}
