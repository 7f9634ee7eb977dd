package codexbridge.wire;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds, removes and fills in the fields of a body. Dotted paths lead through every element of a list. */
public final class Fields {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([\\w.-]+)}");

    private Fields() {}

    /** All the values at this path, in order; a list there gives its elements. */
    public static Stream<JsonNode> at(JsonNode value, String path) {
        if (value.isArray()) {
            return value.valueStream().flatMap(element -> at(element, path));
        }
        String[] steps = path.split("\\.", 2);
        return path.isEmpty()
                ? Stream.of(value).filter(Json::isPresent)
                : at(value.path(steps[0]), steps.length == 1 ? "" : steps[1]);
    }

    /** The template with each {@code ${name}} filled in. What refers to an absent value is left out, as is a table that this empties. Lists are taken as they are, unless {@code inLists}. */
    public static JsonNode filled(JsonNode template, Function<String, JsonNode> values, boolean inLists) {
        if (template.isArray() && inLists) {
            return Json.array()
                    .addAll(template.valueStream()
                            .map(element -> filled(element, values, true))
                            .filter(Json::isPresent)
                            .toList());
        }
        if (template.isTextual()) {
            Matcher field = PLACEHOLDER.matcher(template.textValue());
            if (field.matches()) {
                return values.apply(field.group(1));
            }
            return field.reset()
                            .results()
                            .anyMatch(match -> values.apply(match.group(1)).isMissingNode())
                    ? Json.missing()
                    : TextNode.valueOf(field.replaceAll(match -> Matcher.quoteReplacement(
                            values.apply(match.group(1)).asText())));
        }
        if (!template.isObject() || template.isEmpty()) {
            return template;
        }
        ObjectNode table = Json.object();
        template.properties().forEach(field -> table.set(field.getKey(), filled(field.getValue(), values, inLists)));
        return table.removeIf(JsonNode::isMissingNode).isEmpty() ? Json.missing() : table;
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
        ObjectNode copy = Json.object().setAll((ObjectNode) value);
        JsonNode inner = steps.length == 1 ? Json.missing() : without(value.path(steps[0]), steps[1]);
        return inner.isEmpty() ? copy.without(steps[0]) : copy.set(steps[0], inner);
    }
}
