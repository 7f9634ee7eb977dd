package codexbridge.wire;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills in the placeholders of a piece of JSON that a profile gives. */
public final class JsonTemplate {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([\\w.-]+)}");

    private JsonTemplate() {}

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
}
