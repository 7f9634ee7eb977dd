package codexbridge.wire;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Fits JSON Schemas to what providers accept. The client's schema is never changed in place. */
public final class Schemas {
    private static final List<String> COMBINATORS = List.of("allOf", "anyOf", "oneOf");
    private static final Set<String> SCHEMA_TABLES = Set.of("properties", "patternProperties", "$defs", "definitions");
    private static final Set<String> SCHEMA_VALUES =
            Set.of("items", "prefixItems", "additionalProperties", "contains", "not", "allOf", "anyOf", "oneOf");
    private static final List<String> BOUNDS = List.of(
            "minimum",
            "maximum",
            "exclusiveMinimum",
            "exclusiveMaximum",
            "multipleOf",
            "minLength",
            "maxLength",
            "minItems",
            "maxItems",
            "uniqueItems",
            "minProperties",
            "maxProperties",
            "not");

    private Schemas() {}

    /** A tool's parameters with a plain object at the root, and without the {@code encrypted} keyword of OpenAI's backend. */
    public static ObjectNode parameters(JsonNode schema) {
        ObjectNode root = schema.isObject() ? schema.deepCopy() : Json.object();
        forEachSchema(root, node -> node.remove("encrypted"));
        root.put("type", "object");
        ObjectNode properties = Json.child(root, "properties");
        for (String combinator : COMBINATORS) {
            for (JsonNode written : requireNonNullElse(root.remove(combinator), Json.missing())) {
                JsonNode branch = written.has("$ref") ? target(root, written) : written;
                branch.path("properties")
                        .properties()
                        .forEach(property -> offer(properties, property.getKey(), property.getValue()));
                if (combinator.equals("allOf")) {
                    Set<String> required = new LinkedHashSet<>(Json.strings(root.path("required")));
                    required.addAll(Json.strings(branch.path("required")));
                    root.set("required", Json.array(required));
                }
            }
        }
        return root;
    }

    /** The same for providers that compile schemas to a grammar, and refuse what they cannot compile. */
    public static ObjectNode simpleParameters(JsonNode schema) {
        ObjectNode root = parameters(schema);
        forEachSchema(root, Schemas::simplify);
        cutCycles(root, root, new HashSet<>(Set.of("#")), new HashSet<>());
        return root;
    }

    /** An answer's schema for constrained decoding: no bounds, and no object open to more properties. */
    public static JsonNode closed(JsonNode schema) {
        JsonNode copy = schema.deepCopy();
        forEachSchema(copy, node -> {
            node.remove(BOUNDS);
            if (node.has("properties") || Json.string(node, "type").equals("object")) {
                node.put("additionalProperties", false);
            }
        });
        return copy;
    }

    /** Branches that disagree about a property leave the model the choice. */
    private static void offer(ObjectNode properties, String name, JsonNode schema) {
        JsonNode known = properties.get(name);
        if (known == null) {
            properties.set(name, schema);
        } else if (!known.equals(schema)) {
            properties.putObject(name).putArray("anyOf").add(known).add(schema);
        }
    }

    private static void simplify(ObjectNode node) {
        node.remove(List.of("minContains", "maxContains"));
        for (String list : List.of("enum", "anyOf")) {
            if (node.path(list).isEmpty()) {
                node.remove(list);
            }
        }
        JsonNode items = node.path("items");
        if (items.isArray()) {
            node.putObject("items").set("anyOf", items);
        }
        for (Map.Entry<String, JsonNode> property : node.path("properties").properties()) {
            if (property.getValue().isBoolean()) {
                property.setValue(Json.object());
            }
        }
        JsonNode type = node.has("anyOf") ? node.remove("type") : null;
        for (JsonNode branch : node.path("anyOf")) {
            if (type != null && branch instanceof ObjectNode object) {
                object.putIfAbsent("type", type);
            }
        }
    }

    private static void cutCycles(ObjectNode root, JsonNode schema, Set<String> onPath, Set<String> done) {
        forEachSchema(schema, node -> {
            String reference = Json.string(node, "$ref");
            if (onPath.contains(reference) || onPath.size() > Json.MAX_DEPTH) {
                node.remove("$ref");
            } else if (!reference.isEmpty() && done.add(reference)) {
                onPath.add(reference);
                cutCycles(root, target(root, node), onPath, done);
                onPath.remove(reference);
            }
        });
    }

    private static JsonNode target(ObjectNode root, JsonNode referrer) {
        String reference = Json.string(referrer, "$ref");
        return reference.startsWith("#/") ? root.at(reference.substring(1)) : Json.missing();
    }

    /** Visits schemas only, outermost first, so that a property which is named like a keyword is safe. */
    private static void forEachSchema(JsonNode schema, Consumer<ObjectNode> visit) {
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
