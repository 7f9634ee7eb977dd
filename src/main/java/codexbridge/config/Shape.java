package codexbridge.config;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** What a TOML value must look like. A mismatch is reported with its file, its line and the nearest valid name. */
interface Shape {
    Shape ANYTHING = (file, path, value) -> {};
    Shape TEXT = of(JsonNode::isTextual, "text in quotes");
    Shape FLAG = of(JsonNode::isBoolean, "true or false, without quotes");
    Shape COUNT =
            of(value -> value.isIntegralNumber() && value.longValue() > 0, "a whole number above 0, without quotes");
    Shape AMOUNT = of(value -> value.isNumber() && value.doubleValue() >= 0, "a number, 0 or more, without quotes");

    void check(TomlFile file, List<String> path, JsonNode value);

    static Shape of(Predicate<JsonNode> test, String expected) {
        return (file, path, value) -> {
            if (!test.test(value)) {
                throw file.error(path, String.join(".", path) + " must be " + expected + ".");
            }
        };
    }

    static Shape oneOf(List<String> names) {
        return (file, path, value) -> {
            TEXT.check(file, path, value);
            if (!names.contains(value.asText())) {
                throw file.error(path, Spelling.mustBeOneOf(String.join(".", path), value.asText(), names));
            }
        };
    }

    static Shape oneOf(String... names) {
        return oneOf(List.of(names));
    }

    static Shape listOf(Shape element) {
        return (file, path, value) -> {
            of(JsonNode::isArray, "a list in square brackets").check(file, path, value);
            value.forEach(each -> element.check(file, path, each));
        };
    }

    /** A table with any keys. */
    static Shape tableOf(Shape element) {
        return (file, path, value) -> {
            of(JsonNode::isObject, "a table").check(file, path, value);
            for (Map.Entry<String, JsonNode> field : value.properties()) {
                List<String> inner = new ArrayList<>(path);
                inner.add(field.getKey());
                element.check(file, inner, field.getValue());
            }
        };
    }

    /** A table with only these keys, all optional. */
    static Shape table(Map<String, Shape> keys) {
        return tableOf((file, path, value) -> {
            String key = path.get(path.size() - 1);
            Shape shape = keys.get(key);
            if (shape == null) {
                boolean splitModelId =
                        path.size() == 3 && path.get(0).equals("models") && value.isObject() && key.matches("\\d.*");
                throw file.error(
                        path,
                        "unknown key \"" + key + "\"."
                                + (splitModelId
                                        ? " A model id with a dot needs quotes: [models.\"" + path.get(1) + "." + key
                                                + "\"]."
                                        : Spelling.suggest(key, keys.keySet())));
            }
            shape.check(file, path, value);
        });
    }
}
