package codexbridge.testing;

import static codexbridge.testing.Dialect.require;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;

/** What the schema compilers of Kimi, xAI and llama.cpp refuse between them. */
public final class SchemaRules {
    private SchemaRules() {}

    public static void check(JsonNode root) {
        check(root, root, 0);
    }

    private static void check(JsonNode root, JsonNode schema, int depth) {
        rule(schema.isObject() && depth < 40, "a schema must be an object, and not circular");
        rule(!schema.has("enum") || !schema.get("enum").isEmpty(), "enum must be a non-empty array");
        rule(
                !schema.has("type") || !(schema.has("anyOf") || schema.has("$ref")),
                "type must not stand beside anyOf or $ref");
        rule(
                !schema.path("type").asText().equals("array")
                        || schema.path("items").isObject(),
                "an array needs one items schema");
        rule(
                !schema.path("type").asText().equals("string")
                        || schema.path("enum").valueStream().allMatch(JsonNode::isTextual),
                "enum values must match the type");
        schema.path("required")
                .forEach(name -> rule(schema.path("properties").has(name.asText()), "a required name has no property"));
        if (schema.has("$ref")) {
            String reference = schema.get("$ref").asText();
            rule(
                    reference.startsWith("#/$defs/")
                            && root.at(reference.substring(1)).isObject(),
                    "cannot resolve $ref " + reference);
            schema.fieldNames()
                    .forEachRemaining(keyword -> rule(
                            keyword.equals("$ref")
                                    || !root.at(reference.substring(1)).has(keyword),
                            "conflicting keywords found after $ref expansion: " + keyword));
            check(root, root.at(reference.substring(1)), depth + 1);
        }
        Stream.concat(
                        Stream.of("properties", "anyOf")
                                .flatMap(list -> schema.path(list).valueStream()),
                        Stream.ofNullable(schema.get("items")))
                .forEach(inner -> check(root, inner, depth + 1));
    }

    private static void rule(boolean holds, String message) {
        require(holds, "JSON schema error: " + message);
    }
}
