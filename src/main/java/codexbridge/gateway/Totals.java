package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.Model;
import codexbridge.turn.Usage;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What has been asked of providers so far, in refused requests and duds too.
 *
 * @param cost in US dollars, of the requests whose model has prices; null if none has
 * @param mends how often each kind of mend was made, by its name in the log
 * @param searches what the web was asked for, by the names in {@link Tally}
 * @param thread the Codex thread that the user last got an answer in, or ""
 */
public record Totals(
        int requests,
        Usage usage,
        @Nullable Double cost,
        Map<String, Integer> mends,
        Map<String, Integer> searches,
        String thread) {
    static final Totals NONE = new Totals(0, Usage.NONE, null, Map.of(), Map.of(), "");
    static final Totals REQUEST = new Totals(1, Usage.NONE, null, Map.of(), Map.of(), "");

    static Totals ofMend(String name) {
        return new Totals(0, Usage.NONE, null, Map.of(name, 1), Map.of(), "");
    }

    static Totals of(Model model, Usage used) {
        return new Totals(0, used, model.cost(used), Map.of(), Map.of(), "");
    }

    static Totals ofSearches(Map<String, Integer> counts) {
        return new Totals(0, Usage.NONE, null, Map.of(), counts, "");
    }

    Totals plus(Totals more) {
        return new Totals(
                requests + more.requests,
                usage.plus(more.usage),
                more.cost == null ? cost : Double.valueOf(more.cost + requireNonNullElse(cost, 0.0)),
                sum(mends, more.mends),
                sum(searches, more.searches),
                more.thread.isEmpty() ? thread : more.thread);
    }

    Totals in(String newThread) {
        return new Totals(requests, usage, cost, mends, searches, newThread);
    }

    private static Map<String, Integer> sum(Map<String, Integer> some, Map<String, Integer> more) {
        if (more.isEmpty()) {
            return some;
        }
        Map<String, Integer> all = new TreeMap<>(some);
        more.forEach((name, count) -> all.merge(name, count, Integer::sum));
        return all;
    }
}
