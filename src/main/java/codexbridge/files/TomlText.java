package codexbridge.files;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.tomlj.Toml;

/** Writes a tree as TOML. Every key and string is escaped, so a user's text stays text. */
public final class TomlText {
    private static final Pattern BARE_KEY = Pattern.compile("[A-Za-z0-9_-]+");

    private TomlText() {}

    public static String of(JsonNode table) {
        StringBuilder out = new StringBuilder();
        write(table, "", out);
        return out.toString();
    }

    /** Each value as {@code dotted.key=value}. */
    public static List<String> assignments(JsonNode table) {
        return table.propertyStream()
                .flatMap(field -> field.getValue().isObject()
                        ? assignments(field.getValue()).stream().map(inner -> key(field.getKey()) + "." + inner)
                        : Stream.of(key(field.getKey()) + "=" + value(field.getValue())))
                .toList();
    }

    private static void write(JsonNode table, String path, StringBuilder out) {
        StringBuilder values = new StringBuilder();
        StringBuilder tables = new StringBuilder();
        for (Map.Entry<String, JsonNode> field : table.properties()) {
            if (field.getValue().isObject()) {
                write(field.getValue(), (path.isEmpty() ? "" : path + ".") + key(field.getKey()), tables);
            } else {
                values.append(pair(field)).append('\n');
            }
        }
        if (!path.isEmpty() && (!values.isEmpty() || table.isEmpty())) {
            out.append("\n[").append(path).append("]\n");
        }
        out.append(values).append(tables);
    }

    private static String pair(Map.Entry<String, JsonNode> field) {
        return key(field.getKey()) + " = " + value(field.getValue());
    }

    static String value(JsonNode value) {
        if (value.isObject()) {
            return value.properties().stream().map(TomlText::pair).collect(joining(", ", "{ ", " }"));
        }
        if (value.isArray()) {
            return value.valueStream().map(TomlText::value).collect(joining(", ", "[", "]"));
        }
        return value.isTextual() ? quoted(value.textValue()) : value.asText();
    }

    static String dotted(List<String> path) {
        return path.stream().map(TomlText::key).collect(joining("."));
    }

    private static String key(String key) {
        return BARE_KEY.matcher(key).matches() ? key : quoted(key);
    }

    private static String quoted(String text) {
        return "\"" + Toml.tomlEscape(text) + "\"";
    }
}
