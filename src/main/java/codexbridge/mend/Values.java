package codexbridge.mend;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Gives mistyped values the types that their schema declares, where a value can be read in only one way that fits. */
record Values(SchemaCheck check) {

    /** The value itself if it fits, else the one reading of it that does, else a missing node. */
    JsonNode fit(JsonNode value, JsonNode schema, int depth) {
        if (check.fits(value, schema, depth)) {
            return value;
        }
        Set<JsonNode> candidates = new LinkedHashSet<>();
        for (JsonNode reading : readingsOf(value, schema)) {
            JsonNode inside = fitInside(reading, schema, depth + 1);
            candidates.add(inside);
            check.branchesOf(schema).forEach(branch -> candidates.add(fit(inside, branch, depth + 1)));
        }
        candidates.removeIf(candidate -> candidate.isMissingNode() || !check.fits(candidate, schema, depth));
        return candidates.size() == 1 ? candidates.iterator().next() : Json.missing();
    }

    private static List<JsonNode> readingsOf(JsonNode value, JsonNode schema) {
        List<JsonNode> readings = new ArrayList<>(List.of(value));
        if (value.isIntegralNumber()) {
            readings.add(TextNode.valueOf(value.asText()));
        } else if (value.isTextual()) {
            String text = value.asText().strip();
            JsonNode decoded = LenientJson.parse(text.matches("(?i)true|false") ? text.toLowerCase(Locale.ROOT) : text);
            if (Json.isPresent(decoded) && !decoded.isTextual()) {
                readings.add(decoded);
            }
            schema.path("enum")
                    .valueStream()
                    .filter(choice -> choice.isTextual() && choice.asText().equalsIgnoreCase(text))
                    .forEach(readings::add);
        }
        return readings;
    }

    /** A copy whose members are fitted as far as they can be. */
    private JsonNode fitInside(JsonNode value, JsonNode schema, int depth) {
        if (value.isArray()) {
            ArrayNode array = Json.array();
            value.forEach(element -> array.add(fitOrKeep(element, schema.path("items"), depth)));
            return array;
        }
        if (!value.isObject()) {
            return value;
        }
        ObjectNode object = Json.object();
        value.properties()
                .forEach(field -> object.set(
                        field.getKey(),
                        fitOrKeep(field.getValue(), schema.path("properties").path(field.getKey()), depth)));
        return object;
    }

    private JsonNode fitOrKeep(JsonNode value, JsonNode schema, int depth) {
        JsonNode fitted = fit(value, schema, depth);
        return fitted.isMissingNode() ? value : fitted;
    }
}
