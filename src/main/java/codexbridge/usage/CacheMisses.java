package codexbridge.usage;

import static java.util.stream.Collectors.joining;

import codexbridge.terminal.NumberFormats;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/**
 * Input that a provider had been sent before, and did not read from its prompt cache.
 *
 * @param byCause tokens, by the likely cause
 * @param cost what they cost beyond a read from the cache, in US dollars, as far as prices are known
 */
public record CacheMisses(Map<Cause, Long> byCause, double cost) {
    public static final CacheMisses NONE = new CacheMisses(Map.of(), 0);

    /** Less than this is no more than a short conversation's first prompt. */
    private static final long WORTH_A_WORD = 5_000;

    /** The usage file has their names, in lower case. */
    public enum Cause {
        MODEL("a change of model"),
        TOOLS("a change of tools"),
        EFFORT("a change of effort"),
        PAUSE("a pause"),
        UNKNOWN("unknown");

        private final String words;

        Cause(String words) {
            this.words = words;
        }

        String key() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public long tokens() {
        return byCause.values().stream().mapToLong(Long::longValue).sum();
    }

    public CacheMisses plus(CacheMisses more) {
        return more.byCause.isEmpty() ? this : new CacheMisses(Totals.sum(byCause, more.byCause), cost + more.cost);
    }

    public boolean isWorthAWord() {
        return tokens() >= WORTH_A_WORD;
    }

    /** For the user, with the greatest cause first. */
    public String describe() {
        String causes = byCause.entrySet().stream()
                .sorted(Map.Entry.<Cause, Long>comparingByValue().reversed())
                .map(cause -> cause.getKey().words
                        + (byCause.size() == 1 ? "" : " (" + NumberFormats.grouped(cause.getValue()) + ")"))
                .collect(joining(", "));
        return NumberFormats.grouped(tokens()) + " tokens were paid for again"
                + (cost > 0 ? ", " + NumberFormats.dollars(cost) + " more than from the cache" : "")
                + ". Likely cause: " + causes + ".";
    }

    /** Reads the keys that {@link #addTo} writes. A line without them has none. */
    static CacheMisses of(JsonNode line) {
        Map<Cause, Long> byCause = new EnumMap<>(Cause.class);
        for (Cause cause : Cause.values()) {
            long tokens = line.path("paid_again_causes").path(cause.key()).asLong();
            if (tokens > 0) {
                byCause.put(cause, tokens);
            }
        }
        return new CacheMisses(byCause, line.path("paid_again_cost").asDouble());
    }

    void addTo(ObjectNode line) {
        ObjectNode causes =
                line.put("paid_again", tokens()).put("paid_again_cost", cost).putObject("paid_again_causes");
        byCause.forEach((cause, tokens) -> causes.put(cause.key(), tokens));
    }
}
