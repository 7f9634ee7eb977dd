package codexbridge.doctor;

import codexbridge.json.Json;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of one run.
 *
 * @param model {@code provider/model}, or "" if none could be tested
 * @param firstTokenMillis the median; null if nothing was streamed
 */
public record Report(
        String model,
        List<Result> results,
        Usage usage,
        @Nullable Long firstTokenMillis) {
    public boolean failed() {
        return results.stream().anyMatch(Result::failed);
    }

    public ObjectNode json(String version) {
        ObjectNode json = Json.object();
        ArrayNode checks = json.putArray("checks");
        for (Result result : results) {
            checks.addObject()
                    .put("id", result.id())
                    .put("status", result.status())
                    .put("mode", result.mode())
                    .put("ms", result.millis())
                    .put("detail", result.verdict().detail());
        }
        json.put("ok", !failed()).put("version", version).put("model", model).put("first_token_ms", firstTokenMillis);
        json.putObject("tokens")
                .put("input", usage.input())
                .put("cached", usage.cached())
                .put("output", usage.output());
        return json;
    }

    public String summary() {
        return String.format(
                Locale.ROOT,
                "%d pass, %d warn, %d fail, %d skip%n%,d tokens in (%,d cached), %,d out; %s",
                count(Verdict.Status.PASS),
                count(Verdict.Status.WARN),
                count(Verdict.Status.FAIL),
                count(Verdict.Status.SKIP),
                usage.input(),
                usage.cached(),
                usage.output(),
                firstTokenMillis == null ? "no first token" : "first token after " + firstTokenMillis + " ms (median)");
    }

    private long count(Verdict.Status status) {
        return results.stream()
                .filter(result -> result.verdict().status() == status)
                .count();
    }
}
