package codexbridge.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and changes a tree at a path such as {@code reasoning.effort}. */
public final class DottedPath {
    private DottedPath() {}

    /** The one value at this path, or a missing node. */
    public static JsonNode get(JsonNode parent, String path) {
        int dot = path.indexOf('.');
        return dot < 0 ? parent.path(path) : get(parent.path(path.substring(0, dot)), path.substring(dot + 1));
    }

    /** Sets the value at this path, and makes the objects on the way. */
    public static void set(ObjectNode tree, String path, JsonNode value) {
        set(tree, List.of(path.split("\\.", -1)), value);
    }

    /** As the other, for a path whose steps may have dots of their own. */
    public static void set(ObjectNode tree, List<String> steps, JsonNode value) {
        ObjectNode parent = tree;
        for (String step : steps.subList(0, steps.size() - 1)) {
            parent = Json.child(parent, step);
        }
        parent.set(steps.get(steps.size() - 1), value);
    }

    /** Takes the one value at this path out, in place, and returns it if there was one. */
    public static @Nullable JsonNode remove(ObjectNode tree, String path) {
        int dot = path.lastIndexOf('.');
        JsonNode parent = dot < 0 ? tree : get(tree, path.substring(0, dot));
        return parent instanceof ObjectNode object ? object.remove(path.substring(dot + 1)) : null;
    }

    /** All the values at this path, in order. Here and below, a path leads through every element of a list. */
    public static Stream<JsonNode> all(JsonNode value, String path) {
        if (value.isArray()) {
            return value.valueStream().flatMap(element -> all(element, path));
        }
        String[] steps = path.split("\\.", 2);
        return path.isEmpty()
                ? Stream.of(value).filter(Json::isPresent)
                : all(value.path(steps[0]), steps.length == 1 ? "" : steps[1]);
    }

    public static boolean has(JsonNode value, String path) {
        String[] steps = path.split("\\.", 2);
        if (value.isArray()) {
            return value.valueStream().anyMatch(element -> has(element, path));
        }
        return steps.length == 1 ? value.has(path) : has(value.path(steps[0]), steps[1]);
    }

    /** Copies what it changes, since parts of a body belong to the client's request. A table that it empties goes too. */
    public static JsonNode without(JsonNode value, String path) {
        if (!has(value, path)) {
            return value;
        }
        if (value.isArray()) {
            return Json.array()
                    .addAll(value.valueStream()
                            .map(element -> without(element, path))
                            .toList());
        }
        String[] steps = path.split("\\.", 2);
        ObjectNode copy = Json.shallowCopy(value);
        JsonNode inner = steps.length == 1 ? Json.missing() : without(value.path(steps[0]), steps[1]);
        return inner.isEmpty() ? copy.without(steps[0]) : copy.set(steps[0], inner);
    }
}
