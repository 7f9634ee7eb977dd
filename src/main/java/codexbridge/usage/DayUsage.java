package codexbridge.usage;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Printable;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one model was used for on one day; or, summed, more than that.
 *
 * @param cost in US dollars; null if no request had a price
 * @param unpriced how many of the requests had none
 */
public record DayUsage(
        String day,
        String model,
        long requests,
        long input,
        long cached,
        long output,
        @Nullable Double cost,
        long unpriced,
        Map<String, Long> mends) {
    public static final DayUsage NONE = new DayUsage("", "", 0, 0, 0, 0, null, 0, Map.of());

    /** Null for a line that is torn or damaged. */
    static @Nullable DayUsage of(JsonNode line) {
        boolean counted = Stream.of("requests", "input", "cached", "output")
                .map(line::path)
                .allMatch(count -> count.isIntegralNumber() && count.asLong() >= 0);
        if (!counted || !Json.string(line, "day").matches("\\d{4}-\\d\\d-\\d\\d")) {
            return null;
        }
        Map<String, Long> mends = new TreeMap<>();
        line.path("mends")
                .properties()
                .forEach(mend ->
                        mends.put(Printable.of(mend.getKey()), mend.getValue().asLong()));
        return new DayUsage(
                Json.string(line, "day"),
                Printable.of(Json.string(line, "model")),
                line.path("requests").asLong(),
                line.path("input").asLong(),
                line.path("cached").asLong(),
                line.path("output").asLong(),
                line.path("cost").isNumber() ? Double.valueOf(line.path("cost").asDouble()) : null,
                line.path("unpriced").asLong(),
                mends);
    }

    /** One for each day and model, the oldest first. */
    static List<DayUsage> summed(Stream<DayUsage> all) {
        Map<String, DayUsage> sums = new TreeMap<>();
        all.forEach(each -> sums.merge(each.day + each.model, each, DayUsage::plus));
        return List.copyOf(sums.values());
    }

    public DayUsage plus(DayUsage more) {
        Map<String, Long> all = new TreeMap<>(mends);
        more.mends.forEach((name, count) -> all.merge(name, count, Long::sum));
        return new DayUsage(
                day,
                model,
                requests + more.requests,
                input + more.input,
                cached + more.cached,
                output + more.output,
                more.cost == null ? cost : Double.valueOf(more.cost + requireNonNullElse(cost, 0.0)),
                unpriced + more.unpriced,
                all);
    }

    public ObjectNode json() {
        ObjectNode json = Json.object()
                .put("day", day)
                .put("model", model)
                .put("requests", requests)
                .put("input", input)
                .put("cached", cached)
                .put("output", output)
                .put("cost", cost)
                .put("unpriced", unpriced);
        mends.forEach(json.putObject("mends")::put);
        return json;
    }
}
