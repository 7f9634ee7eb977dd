package codexbridge.usage;

import codexbridge.base.Printable;
import codexbridge.json.Json;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one model was used for on one day: a line of the usage file. */
public record DayUsage(String day, String model, Totals totals) {

    /** Reads a line, unless it is torn or damaged. */
    static @Nullable DayUsage of(JsonNode line) {
        boolean counted = Stream.of("requests", "input", "cached", "output")
                .map(line::path)
                .allMatch(count -> count.isIntegralNumber() && count.asLong() >= 0);
        boolean hasSoundCost = line.path("cost").isNumber() || !line.hasNonNull("cost");
        if (!counted || !hasSoundCost || !Json.string(line, "day").matches("\\d{4}-\\d\\d-\\d\\d")) {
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
                new Totals(
                        line.path("requests").asLong(),
                        new Usage(
                                line.path("input").asLong(),
                                line.path("cached").asLong(),
                                0,
                                line.path("output").asLong(),
                                0),
                        line.path("cost").isNumber()
                                ? Double.valueOf(line.path("cost").asDouble())
                                : null,
                        line.path("unpriced").asLong(),
                        line.path("unreported").asLong(),
                        mends,
                        Map.of(),
                        CacheMisses.of(line)));
    }

    /** One for each day and model, the oldest first. */
    static List<DayUsage> summed(Stream<DayUsage> all) {
        Map<String, DayUsage> sums = new TreeMap<>();
        all.forEach(each -> sums.merge(
                each.day + each.model,
                each,
                (some, more) -> new DayUsage(each.day, each.model, some.totals.plus(more.totals))));
        return List.copyOf(sums.values());
    }

    public ObjectNode json() {
        ObjectNode json = Json.object()
                .put("day", day)
                .put("model", model)
                .put("requests", totals.requests())
                .put("input", totals.usage().input())
                .put("cached", totals.usage().cached())
                .put("output", totals.usage().output())
                .put("cost", totals.cost())
                .put("unpriced", totals.unpriced());
        if (totals.unreported() > 0) {
            json.put("unreported", totals.unreported());
        }
        totals.cacheMisses().addTo(json);
        totals.mends().forEach(json.putObject("mends")::put);
        return json;
    }
}
