package codexbridge.wire;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Fits JSON Schemas to what providers accept. The client's schema is never changed in place. */
public final class Schemas {

    private static final Set<String> SCHEMA_TABLES = Set.of("properties", "patternProperties", "$defs", "definitions");
    private static final List<String> SCHEMA_VALUES = Lists.words("""
            items prefixItems additionalProperties contains not if then else allOf anyOf oneOf""");
    private static final List<String> BOUNDS = Lists.words("""
            minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength minItems maxItems
            uniqueItems minProperties maxProperties not""");

    private Schemas() {}

    /** A tool's parameters with a plain object at the root, and without the {@code encrypted} keyword of OpenAI's backend. */
    public static ObjectNode parameters(JsonNode schema) {
        ObjectNode root = schema.isObject() ? schema.deepCopy() : Json.object();
        forEachSchema(root, node -> node.remove("encrypted"));
        root.put("type", "object");
        RootBranches.flatten(root);
        return root;
    }

    /** An answer's schema for constrained decoding: its bounds only in words, and no object open to more properties. */
    public static JsonNode closed(JsonNode schema) {
        JsonNode copy = schema.deepCopy();
        forEachSchema(copy, node -> {
            ObjectNode bounds = Json.shallowCopy(node).retain(BOUNDS);
            if (!bounds.isEmpty()) {
                node.remove(BOUNDS)
                        .put("description", (Json.string(node, "description") + "\n" + Json.text(bounds)).strip());
            }
            if (node.has("properties") || Json.string(node, "type").equals("object")) {
                node.put("additionalProperties", false);
            }
        });
        return copy;
    }

    /** Visits schemas only, outermost first, so that a property which is named like a keyword is safe. */
    static void forEachSchema(JsonNode schema, Consumer<ObjectNode> visit) {
        if (schema instanceof ObjectNode node) {
            visit.accept(node);
            for (Map.Entry<String, JsonNode> field : List.copyOf(node.properties())) {
                if (SCHEMA_TABLES.contains(field.getKey())) {
                    field.getValue().forEach(inner -> forEachSchema(inner, visit));
                } else if (SCHEMA_VALUES.contains(field.getKey())) {
                    forEachSchema(field.getValue(), visit);
                }
            }
        } else {
            schema.forEach(inner -> forEachSchema(inner, visit));
        }
    }
}
