package codexbridge.mend;

import codexbridge.json.Json;
import codexbridge.json.SchemaRefs;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Tells whether a value has the types, choices and required properties of a schema. Bounds and patterns are the tool's to
 * check, and properties that the schema does not name are let through, as Codex does.
 */
final class SchemaCheck {
    /** References can make a small schema endless, so the work is counted. */
    private static final int MOST_STEPS = 200_000;

    private static final int DEEPEST = 64;

    private final JsonNode root;
    private long steps;

    SchemaCheck(JsonNode root) {
        this.root = root;
    }

    /** Whether the work went beyond its bounds, after which no verdict can be trusted. */
    boolean gaveUp() {
        return steps > MOST_STEPS;
    }

    boolean fits(JsonNode value, JsonNode schema, int depth) {
        steps += depth > DEEPEST ? MOST_STEPS : 1 + costOf(schema);
        if (gaveUp() || !schema.isObject()) {
            return true;
        }
        Predicate<JsonNode> fitsBranch = branch -> fits(value, branch, depth + 1);
        return hasType(value, schema.path("type"))
                && isAmong(value, schema.path("enum"))
                && (!schema.has("const") || same(value, schema.get("const")))
                && fitsBranch.test(SchemaRefs.resolve(root, schema))
                && schema.path("allOf").valueStream().allMatch(fitsBranch)
                && Stream.of(schema.path("anyOf"), schema.path("oneOf"))
                        .allMatch(branches ->
                                branches.isEmpty() || branches.valueStream().anyMatch(fitsBranch))
                && fitsInside(value, schema, depth + 1);
    }

    /** The other schemas that have a say in a value of this one. */
    List<JsonNode> branchesOf(JsonNode schema) {
        return Stream.concat(
                        Stream.of(SchemaRefs.resolve(root, schema)),
                        Stream.of("allOf", "anyOf", "oneOf")
                                .flatMap(key -> schema.path(key).valueStream()))
                .filter(JsonNode::isObject)
                .toList();
    }

    private static int costOf(JsonNode schema) {
        return schema.path("enum").size()
                + schema.path("required").size()
                + schema.path("type").size()
                + Json.string(schema, "$ref").length() / 32;
    }

    private boolean fitsInside(JsonNode value, JsonNode schema, int depth) {
        if (value.isArray()) {
            return value.valueStream().allMatch(element -> fits(element, schema.path("items"), depth));
        }
        return !value.isObject()
                || (schema.path("required").valueStream().allMatch(name -> value.has(name.asText()))
                        && value.propertyStream()
                                .allMatch(field -> fits(
                                        field.getValue(),
                                        schema.path("properties").path(field.getKey()),
                                        depth)));
    }

    private static boolean isAmong(JsonNode value, JsonNode choices) {
        return choices.isEmpty() || choices.valueStream().anyMatch(choice -> same(value, choice));
    }

    private static boolean same(JsonNode a, JsonNode b) {
        if (a.isNumber() && b.isNumber()) {
            return a.decimalValue().compareTo(b.decimalValue()) == 0;
        }
        return (a.isTextual() && b.isTextual()) ? a.asText().equals(b.asText()) : a.equals(b);
    }

    private static boolean hasType(JsonNode value, JsonNode type) {
        if (type.isArray()) {
            return type.valueStream().anyMatch(one -> hasType(value, one));
        }
        return switch (type.asText()) {
            case "string" -> value.isTextual();
            case "number" -> value.isNumber();
            case "integer" -> value.isNumber() && value.canConvertToExactIntegral();
            case "boolean" -> value.isBoolean();
            case "array" -> value.isArray();
            case "object" -> value.isObject();
            case "null" -> value.isNull();
            default -> true;
        };
    }
}
