package codexbridge.config;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Where each key of a kind of file belongs. In TOML, a line that is added at the end falls under the last table. */
final class KeyLocations {
    /** The tables whose own tables the user names. */
    private static final List<String> NAMED = List.of("models", "refusals");

    private static final String ANY = "ID";

    private final Map<String, List<List<String>>> tablesByKey = new HashMap<>();

    /** A file in which a reader meets every table. */
    static JsonNode skeleton() {
        ObjectNode tree = Json.object();
        NAMED.forEach(table -> tree.putObject(table).putObject(ANY));
        return tree;
    }

    void declare(List<String> table, String key) {
        tablesByKey.computeIfAbsent(key, unused -> new ArrayList<>()).add(table);
    }

    /** A sentence on where the key at {@code path} belongs; "" if it is at home, or has none. */
    String adviceOn(List<String> path) {
        String key = path.get(path.size() - 1);
        List<String> table = new ArrayList<>(path.subList(0, path.size() - 1));
        if (table.size() > 1 && NAMED.contains(table.get(0))) {
            table.set(1, ANY);
        }
        List<List<String>> homes = tablesByKey.getOrDefault(key, List.of());
        return homes.contains(table)
                ? ""
                : homes.stream()
                        .filter(home -> !home.contains("refusals"))
                        .min(Comparator.comparingInt(List::size))
                        .map(home -> " " + sentence(path, home))
                        .orElse("");
    }

    static String sentence(List<String> path, List<String> home) {
        List<String> table = path.subList(0, path.size() - 1);
        return path.get(path.size() - 1) + " stands "
                + (table.isEmpty() ? "at the top" : "under [" + String.join(".", table) + "]") + ", but belongs "
                + (home.isEmpty()
                        ? "at the top of the file, above the first [table]."
                        : "under [" + String.join(".", home) + "].");
    }
}
