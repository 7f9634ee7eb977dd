package codexbridge.discovery;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a list's prices into US dollars a million tokens. */
final class ListedPrices {
    /** A profile's keys, and the names that lists have for each. */
    private static final Map<String, List<String>> NAMES = Map.of(
            "input", List.of("prompt", "input", "prompt_text_token_price"),
            "output", List.of("completion", "output", "completion_text_token_price"),
            "cached", List.of("input_cache_read", "cached_input", "cached_prompt_text_token_price"),
            "cache_write", List.of("input_cache_write"));

    private static final Pattern AMOUNT = Pattern.compile("\\d{1,9}(\\.\\d{1,40})?([eE]-?\\d{1,2})?");
    /** Lists do not name their unit. No model costs this much a token, or this little a million. */
    private static final BigDecimal BETWEEN_UNITS = new BigDecimal("0.001");

    private ListedPrices() {}

    /** A model's {@code price} table; null unless input and output have one price on every host. */
    static @Nullable ObjectNode of(JsonNode entry) {
        boolean inTenThousandths = entry.has("prompt_text_token_price");
        List<JsonNode> tables = inTenThousandths ? List.of(entry) : entry.findValues("pricing");
        if (tables.stream().distinct().count() != 1) {
            return null;
        }
        Map<String, BigDecimal> amounts = new TreeMap<>();
        NAMES.forEach((key, names) -> names.stream()
                .map(name -> tables.get(0).path(name).asText())
                .filter(amount -> AMOUNT.matcher(amount).matches())
                .findFirst()
                .ifPresent(amount -> amounts.put(key, new BigDecimal(amount))));
        BigDecimal input = amounts.get("input");
        BigDecimal output = amounts.get("output");
        // Together has zeros for models that are billed by the hour.
        if (input == null
                || output == null
                || (output.signum() == 0 && !tables.get(0).has("completion"))) {
            return null;
        }
        int shift = inTenThousandths ? -4 : input.max(output).compareTo(BETWEEN_UNITS) < 0 ? 6 : 0;
        ObjectNode price = Json.object();
        amounts.forEach(
                (key, amount) -> price.put(key, amount.movePointRight(shift).doubleValue()));
        // Google's figure for a write is only what storing adds.
        return amounts.getOrDefault("cache_write", input).compareTo(input) < 0 ? price.without("cache_write") : price;
    }
}
