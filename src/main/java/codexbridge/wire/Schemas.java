package codexbridge.wire;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Fits JSON Schemas to what providers accept. The client's schema is never changed in place. */
public final class Schemas {

    private static final Set<String> SCHEMA_TABLES = Set.of("properties", "patternProperties", "$defs", "definitions");
    private static final Set<String> SCHEMA_VALUES = Set.copyOf(
            Lists.words("items prefixItems additionalProperties contains not if then else allOf anyOf oneOf"));
    private static final List<String> BOUNDS = Lists.words("""
            minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength minItems maxItems
            uniqueItems minProperties maxProperties not""");

    private static final List<String> WITH_MORE_PROPERTIES =
            Lists.words("patternProperties unevaluatedProperties allOf anyOf oneOf $ref then else");

    private Schemas() {}

    /** A tool's parameters with a plain object at the root, and without the {@code encrypted} keyword of OpenAI's backend. */
    public static ObjectNode parameters(JsonNode schema) {
        ObjectNode root = schema.isObject() ? schema.deepCopy() : Json.object();
        forEachSchema(root, node -> node.remove("encrypted"));
        root.put("type", "object");
        RootBranches.flatten(root);
        return root;
    }

    /** Whether {@link #closed} leaves every answer possible that the schema asks for. A map, or an object of several parts, is not. */
    public static boolean mayBeClosed(JsonNode schema) {
        List<ObjectNode> nodes = new ArrayList<>();
        forEachSchema(schema, nodes::add);
        return nodes.stream()
                        .filter(Schemas::isOfAnObject)
                        .allMatch(node -> node.path("additionalProperties").equals(BooleanNode.FALSE)
                                || (!node.has("additionalProperties")
                                        && !node.path("properties").isEmpty()
                                        && WITH_MORE_PROPERTIES.stream().noneMatch(node::has)
                                        && Json.strings(node.path("required")).stream()
                                                .allMatch(node.path("properties")::has)))
                && nodes.stream().allMatch(node -> node.path("allOf").size() < 2);
    }

    private static boolean isOfAnObject(JsonNode node) {
        return node.has("properties")
                || node.has("additionalProperties")
                || Json.string(node, "type").equals("object")
                || Json.strings(node.path("type")).contains("object");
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
            if (isOfAnObject(node)) {
                node.put("additionalProperties", false);
            }
        });
        return copy;
    }

    /** Visits schemas only, outermost first, so that a property which is named like a keyword is safe. */
    static void forEachSchema(JsonNode schema, Consumer<ObjectNode> visit) {
        if (schema instanceof ObjectNode node) {
            visit.accept(node);
            for (Map.Entry<String, JsonNode> field : node.properties()) {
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
