package codexbridge.config;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Predicate;

/** What a TOML value must look like. */
interface ValueShape {
    ValueShape ANYTHING = (file, path, value) -> {};
    ValueShape TEXT = of(JsonNode::isTextual, "text in quotes");
    ValueShape FLAG = of(JsonNode::isBoolean, "true or false, without quotes");
    ValueShape COUNT =
            of(value -> value.isIntegralNumber() && value.longValue() > 0, "a whole number above 0, without quotes");
    ValueShape AMOUNT =
            of(value -> value.isNumber() && value.doubleValue() >= 0, "a number, 0 or more, without quotes");

    /** Makes the error for a mistake at a path. */
    interface Source {
        UserError error(List<String> path, String message);
    }

    void check(Source file, List<String> path, JsonNode value);

    static ValueShape of(Predicate<JsonNode> test, String expected) {
        return (file, path, value) -> {
            if (!test.test(value)) {
                throw file.error(path, String.join(".", path) + " must be " + expected + ".");
            }
        };
    }

    static ValueShape oneOf(List<String> names) {
        return (file, path, value) -> {
            TEXT.check(file, path, value);
            if (!names.contains(value.asText())) {
                throw file.error(path, Spelling.mustBeOneOf(String.join(".", path), value.asText(), names));
            }
        };
    }

    static ValueShape listOf(ValueShape element) {
        return (file, path, value) -> {
            of(JsonNode::isArray, "a list in square brackets").check(file, path, value);
            value.forEach(each -> element.check(file, path, each));
        };
    }

    /** A table with any keys. */
    static ValueShape tableOf(ValueShape element) {
        return (file, path, value) -> {
            of(JsonNode::isObject, "a table").check(file, path, value);
            value.forEachEntry((key, each) -> element.check(file, Lists.append(path, key), each));
        };
    }
}
