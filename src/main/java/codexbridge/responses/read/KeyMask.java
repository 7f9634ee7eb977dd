package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Takes keys out of a history. A tool's result is where they come in, but Codex quotes results elsewhere too, as to the model
 * that reviews a command. A key always becomes the same text, so the prompt cache holds.
 */
public final class KeyMask {
    private final Map<String, String> names;
    /** The longest first, so that a key within another leaves nothing of that one. */
    private final List<String> keys;

    private final Predicate<JsonNode> hasKey;
    private final Set<String> found = new TreeSet<>();

    /** {@code names} has, by each key, the words that stand for it. */
    public KeyMask(Map<String, String> names) {
        this.names = names;
        this.keys = names.keySet().stream()
                .sorted(Comparator.comparing(String::length).reversed().thenComparing(Comparator.naturalOrder()))
                .toList();
        this.hasKey = JsonStrings.containingAny(keys);
    }

    public Request applyTo(Request request) {
        return keys.isEmpty()
                ? request
                : request.with(request.input().stream()
                        .map(item -> holdsKey(item.json()) ? item.with(masked(item.json())) : item)
                        .toList());
    }

    /** What the user is to be told of the keys that were found. */
    public List<String> notices() {
        return found.stream()
                .map(name -> name + " is in this conversation, and is hidden from the model.")
                .toList();
    }

    private boolean holdsKey(JsonNode value) {
        if (!value.isContainerNode()) {
            return hasKey.test(value);
        }
        // A picture is by far the longest text, and holds none.
        for (JsonNode inner : HistoryEdits.isPicture(value) ? List.<JsonNode>of() : value) {
            if (holdsKey(inner)) {
                return true;
            }
        }
        return false;
    }

    public JsonNode masked(JsonNode value) {
        if (value.isArray()) {
            return Json.array().addAll(value.valueStream().map(this::masked).toList());
        }
        if (value.isObject()) {
            ObjectNode copy = Json.object();
            value.forEachEntry((field, inner) -> copy.set(field, masked(inner)));
            return copy;
        }
        if (!hasKey.test(value)) {
            return value;
        }
        String text = value.asText();
        for (String key : keys) {
            if (text.contains(key)) {
                found.add(names.get(key));
                text = text.replace(key, "[hidden by codex-bridge: " + names.get(key) + "]");
            }
        }
        return TextNode.valueOf(text);
    }
}
