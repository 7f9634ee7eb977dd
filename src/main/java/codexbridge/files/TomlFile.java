package codexbridge.files;

import static java.util.Objects.requireNonNull;

import codexbridge.base.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** A parsed TOML file as a tree, which can find the line of each key for error messages. */
public final class TomlFile {

    private static final Pattern BAD_ESCAPE =
            Pattern.compile("\"[^\"']{0,500}\\\\(?![btnfr\"]|u\\p{XDigit}{4}|U\\p{XDigit}{8})|\"[A-Za-z]:\\\\");

    private final String name;
    /** The source in which errors are located; "" for a file that came already parsed. */
    private final String text;

    private final ObjectNode tree;

    /** Throws a {@link UserError} if the text is not TOML. */
    public TomlFile(String name, String text) {
        this(name, text, (ObjectNode) toTree(parse(name, text)));
    }

    private TomlFile(String name, String text, ObjectNode tree) {
        this.name = name;
        this.text = text;
        this.tree = tree;
    }

    private static TomlParseResult parse(String name, String text) {
        TomlParseResult parsed;
        try {
            parsed = Toml.parse(text);
        } catch (RuntimeException crash) {
            // tomlj stumbles over its own recovery from some of these.
            throw new UserError(2, name + ": this is not TOML. Look for a { that is not closed on its line.", crash);
        }
        if (parsed.hasErrors()) {
            throw syntaxError(name, text, parsed.errors().get(0));
        }
        return parsed;
    }

    /** One of our own, as the build has read it: parsing a profile would add 25 ms to a launch. */
    public static TomlFile bundled(String name, Class<?> owner, String resource) {
        return new TomlFile(
                name, "", (ObjectNode) Json.parse(requireNonNull(TextFile.resource(owner, resource + ".json"))));
    }

    public String name() {
        return name;
    }

    public ObjectNode tree() {
        return tree;
    }

    /** An error that begins with this file and the line of the key at {@code path}. */
    public UserError error(List<String> path, String message) {
        TomlPosition position = Toml.parse(text).inputPositionOf(path);
        if (position == null && path.size() > 1) {
            return error(path.subList(0, path.size() - 1), message);
        }
        return new UserError(name + ":" + (position == null ? 1 : position.line()) + ": " + message);
    }

    private static UserError syntaxError(String name, String text, TomlParseError error) {
        int number = error.position().line();
        String line = text.lines().skip(number - 1L).findFirst().orElse("");
        // The parser quotes the text that it stumbled on, which may be a key.
        String cause = String.valueOf(error.getMessage()).replaceFirst("(?s)^Unexpected '.*', expected", "expected");
        if (line.matches(".*[“”„‘’].*")) {
            cause = "curly quotes are not TOML. Type straight ones (\").";
        } else if (line.matches(".*[\u00A0\u200B\u3000].*")) {
            cause = "this line has a no-break or invisible space. Type it again.";
        } else if (BAD_ESCAPE.matcher(line.replace("\\\\", "")).find()) {
            cause =
                    "between double quotes, a backslash begins an escape. Put a path between single quotes, as in 'C:\\Users\\me'.";
        } else if (line.matches(
                "\\s*+(\\[[^\\]\"'#]*[:/@*+][^\\]\"'#]*].*|[^\\s=\"'#\\[]*[:/@*+][^\\s=\"'#]*\\s*=.*)")) {
            cause = "a name with a sign such as : / or * needs quotes, as in [models.\"qwen3:8b\"].";
        } else if (line.matches("[^=]+=\\s*[A-Za-z$].*") && !cause.contains("previously defined")) {
            cause = "text needs quotes round it, as in name = \"text\"; true and false are in lower case.";
        }
        return new UserError(name + ":" + number + ": " + cause);
    }

    private static JsonNode toTree(@Nullable Object value) {
        if (value instanceof TomlTable table) {
            ObjectNode object = Json.object();
            table.keySet().forEach(key -> object.set(key, toTree(table.get(List.of(key)))));
            return object;
        }
        if (value instanceof TomlArray elements) {
            ArrayNode array = Json.array();
            elements.toList().forEach(element -> array.add(toTree(element)));
            return array;
        }
        if (value instanceof Long number) {
            return LongNode.valueOf(number);
        }
        if (value instanceof Double number && Double.isFinite(number)) {
            return DecimalNode.valueOf(BigDecimal.valueOf(number));
        }
        return value instanceof Boolean flag ? BooleanNode.valueOf(flag) : TextNode.valueOf(String.valueOf(value));
    }
}
