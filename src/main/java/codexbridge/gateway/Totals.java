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
 * @param thread the Codex thread that the user last got an answer in, or ""
 */
public record Totals(int requests, Usage usage, @Nullable Double cost, Map<String, Integer> mends, String thread) {
    static final Totals NONE = new Totals(0, Usage.NONE, null, Map.of(), "");

    Totals plusRequest() {
        return new Totals(requests + 1, usage, cost, mends, thread);
    }

    Totals plusMend(String name) {
        return plus(new Totals(0, Usage.NONE, null, Map.of(name, 1), ""));
    }

    Totals plus(Model model, Usage used) {
        return plus(new Totals(0, used, model.cost(used), Map.of(), ""));
    }

    Totals plus(Totals more) {
        Map<String, Integer> all = new TreeMap<>(mends);
        more.mends.forEach((name, count) -> all.merge(name, count, Integer::sum));
        return new Totals(
                requests + more.requests,
                usage.plus(more.usage),
                more.cost == null ? cost : Double.valueOf(more.cost + requireNonNullElse(cost, 0.0)),
                all,
                more.thread.isEmpty() ? thread : more.thread);
    }

    Totals in(String newThread) {
        return new Totals(requests, usage, cost, mends, newThread);
    }
}
