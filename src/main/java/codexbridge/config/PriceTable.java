package codexbridge.config;

import static java.util.Objects.requireNonNull;

import codexbridge.files.TextFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;

/** The generated table of prices. It is searched as text, since parsing all of it would delay a launch. */
final class PriceTable {
    private static final String TEXT = requireNonNull(TextFile.resource(PriceTable.class, "prices.tsv"));
    private static final List<String> COLUMNS = List.of("above", "input", "cached", "cache_write", "output");

    private PriceTable() {}

    /** As a model's {@code price} table; a missing node if the list has none for it. */
    static JsonNode find(String list, String id) {
        String start = "\n" + list + "\t" + id.toLowerCase(Locale.ROOT) + "\t";
        int at = id.contains("\t") ? -1 : TEXT.indexOf(start);
        if (at < 0) {
            return Json.missing();
        }
        String[] figures =
                TEXT.substring(at + start.length(), TEXT.indexOf('\n', at + 1)).split("\t", -1);
        ObjectNode price = Json.object();
        ObjectNode tier = price;
        for (int i = 0; i < figures.length; i++) {
            tier = i > 0 && i % COLUMNS.size() == 0 ? tier.putObject(ModelKeys.LONG_PROMPT) : tier;
            tier.put(COLUMNS.get(i % COLUMNS.size()), Double.parseDouble(figures[i]));
        }
        return price;
    }
}
