package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Applies a profile's {@code values}, {@code inject}, {@code rename} and {@code drop}, in that order. Names may be dotted paths. */
final class Rewriter {
    private static final Pattern FIELD = Pattern.compile("\\$\\{([\\w.-]+)}");

    private Rewriter() {}

    static void apply(ChatQuirks.Rewrites quirks, ObjectNode body) {
        for (Map.Entry<String, JsonNode> mapping : quirks.values().properties()) {
            JsonNode current = get(body, mapping.getKey());
            JsonNode mapped = current.isValueNode() ? mapping.getValue().path(current.asText()) : Json.missing();
            if (mapped.equals(BooleanNode.FALSE)) {
                remove(body, mapping.getKey());
            } else if (!mapped.isMissingNode()) {
                set(body, mapping.getKey(), mapped.deepCopy());
            }
        }
        Json.merge(body, filled(quirks.inject(), body));
        for (Map.Entry<String, String> rename : quirks.rename().entrySet()) {
            JsonNode value = remove(body, rename.getKey());
            if (value != null) {
                set(body, rename.getValue(), value);
            }
        }
        quirks.drop().forEach(path -> remove(body, path));
    }

    static JsonNode get(JsonNode parent, String path) {
        int dot = path.indexOf('.');
        return dot < 0 ? parent.path(path) : get(parent.path(path.substring(0, dot)), path.substring(dot + 1));
    }

    static void set(ObjectNode parent, String path, JsonNode value) {
        int dot = path.indexOf('.');
        if (dot < 0) {
            parent.set(path, value);
        } else {
            set(Json.child(parent, path.substring(0, dot)), path.substring(dot + 1), value);
        }
    }

    private static @Nullable JsonNode remove(ObjectNode body, String path) {
        int dot = path.lastIndexOf('.');
        JsonNode parent = dot < 0 ? body : get(body, path.substring(0, dot));
        return parent instanceof ObjectNode object ? object.remove(path.substring(dot + 1)) : null;
    }

    /** The template with each {@code ${field}} filled in. What refers to an absent field is left out, as is a table that this empties. */
    private static JsonNode filled(JsonNode template, ObjectNode body) {
        if (template.isTextual()) {
            Matcher field = FIELD.matcher(template.textValue());
            if (field.matches()) {
                return get(body, field.group(1));
            }
            return field.reset()
                            .results()
                            .anyMatch(match -> get(body, match.group(1)).isMissingNode())
                    ? Json.missing()
                    : TextNode.valueOf(field.replaceAll(match ->
                            Matcher.quoteReplacement(get(body, match.group(1)).asText())));
        }
        if (!template.isObject() || template.isEmpty()) {
            return template;
        }
        ObjectNode table = Json.object();
        template.properties().forEach(field -> table.set(field.getKey(), filled(field.getValue(), body)));
        return table.removeIf(JsonNode::isMissingNode).isEmpty() ? Json.missing() : table;
    }
}
