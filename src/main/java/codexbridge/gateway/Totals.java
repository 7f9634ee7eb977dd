package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.Model;
import codexbridge.turn.Usage;
import org.jspecify.annotations.Nullable;

/**
 * What has been asked of providers so far.
 *
 * @param cost in US dollars, of the requests whose model has prices; null if none has
 * @param thread the Codex thread that the user last spoke in, or ""
 */
public record Totals(int requests, Usage usage, @Nullable Double cost, String thread) {
    static final Totals NONE = new Totals(0, Usage.NONE, null, "");

    Totals plus(Model model, Usage used) {
        Double price = model.cost(used.input(), used.cached(), used.output());
        return new Totals(
                requests + 1,
                usage.plus(used),
                price == null ? cost : Double.valueOf(price + requireNonNullElse(cost, 0.0)),
                thread);
    }

    Totals in(String newThread) {
        return new Totals(requests, usage, cost, newThread);
    }
}
