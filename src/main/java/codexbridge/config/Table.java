package codexbridge.config;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One TOML table on its way to typed values. Asking for a key declares it and checks its value, so that a key's name,
 * type and default stand in one place; a key that nobody asks for is a mistake. Mistakes get their file and line.
 */
final class Table {
    private final ValueShape.Source source;
    private final List<String> path;
    private final JsonNode tree;
    private final Set<String> asked = new HashSet<>();

    /** Set only while the keys are being listed, and not read. */
    private final @Nullable KeyLocations locations;

    private Table(ValueShape.Source source, List<String> path, JsonNode tree, @Nullable KeyLocations locations) {
        this.locations = locations;
        this.source = source;
        this.path = path;
        this.tree = tree;
    }

    static <T> T read(TomlFile file, Function<Table, T> reader) {
        ValueShape.Source source = (path, message) -> {
            KeyLocations locations = new KeyLocations();
            var unused = new Table(file::error, List.of(), KeyLocations.skeleton(), locations).readWith(reader);
            String advice = locations.adviceOn(path);
            return file.error(path, advice.isEmpty() ? message : message.replaceFirst(" Did you mean.*", "") + advice);
        };
        return new Table(source, List.of(), file.tree(), null).readWith(reader);
    }

    /** For a tree that is merged from files which have been read one by one. */
    static <T> T read(JsonNode merged, Function<Table, T> reader) {
        return new Table((path, message) -> new UserError(message), List.of(), merged, null).readWith(reader);
    }

    /** The value, or a missing node. */
    JsonNode get(String key, ValueShape shape) {
        asked.add(key);
        if (locations != null) {
            locations.declare(path, key);
        }
        JsonNode value = tree.path(key);
        if (!value.isMissingNode()) {
            shape.check(source, pathOf(key), value);
        }
        return value;
    }

    boolean has(String key) {
        return tree.has(key);
    }

    /** The string under this key, or "". */
    String text(String key) {
        return get(key, ValueShape.TEXT).asText();
    }

    List<String> texts(String key) {
        return Json.strings(get(key, ValueShape.listOf(ValueShape.TEXT)));
    }

    boolean flag(String key, boolean fallback) {
        return get(key, ValueShape.FLAG).asBoolean(fallback);
    }

    @Nullable
    Long count(String key) {
        JsonNode value = get(key, ValueShape.COUNT);
        return value.isMissingNode() ? null : value.longValue();
    }

    /** A table of anything: a piece of a provider's JSON. */
    JsonNode fields(String key) {
        return get(key, ValueShape.tableOf(ValueShape.ANYTHING));
    }

    /** The constant that is spelled in lower case there. */
    <E extends Enum<E>> E choice(String key, E fallback) {
        JsonNode value = get(key, spellings(fallback.getDeclaringClass()));
        return value.isMissingNode() ? fallback : constant(fallback.getDeclaringClass(), value);
    }

    <E extends Enum<E>> List<E> choices(String key, Class<E> type, List<E> fallback) {
        JsonNode values = get(key, ValueShape.listOf(spellings(type)));
        return values.isMissingNode()
                ? fallback
                : values.valueStream().map(value -> constant(type, value)).toList();
    }

    /** An absent table is read as an empty one. */
    <T> T table(String key, Function<Table, T> reader) {
        return new Table(source, pathOf(key), fields(key), locations).readWith(reader);
    }

    /** A table with any keys, in the file's order; {@code reader} is given that table and each key. */
    <T> Map<String, T> each(String key, BiFunction<Table, String, T> reader) {
        return table(key, inner -> {
            Map<String, T> values = new LinkedHashMap<>();
            inner.tree.fieldNames().forEachRemaining(name -> values.put(name, reader.apply(inner, name)));
            return values;
        });
    }

    /**
     * Sentences on the keys of this table that it lacks, and that stand in one of its tables that take any key. That is
     * valid, and may be meant. Call it once all has been read.
     */
    List<String> strays(List<String> inner, Set<String> atHomeThere) {
        return tree.at("/" + String.join("/", inner))
                .propertyStream()
                .map(Map.Entry::getKey)
                .filter(key -> asked.contains(key) && !tree.has(key) && !atHomeThere.contains(key))
                .map(key -> Lists.append(inner, key))
                .map(stray -> KeyLocations.sentence(stray, List.of()))
                .toList();
    }

    private <T> T readWith(Function<Table, T> reader) {
        T value = reader.apply(this);
        for (Map.Entry<String, JsonNode> field : tree.properties()) {
            if (locations == null && !asked.contains(field.getKey())) {
                throw unknown(field.getKey());
            }
        }
        return value;
    }

    private UserError unknown(String key) {
        boolean splitModelId = path.size() == 2
                && path.get(0).equals("models")
                && tree.get(key).isObject()
                && key.matches("\\d.*");
        String expanded = asked.stream()
                .filter(name -> name.endsWith("_" + key))
                .sorted()
                .findFirst()
                .orElse(key);
        return source.error(
                pathOf(key),
                "unknown key \"" + key + "\"."
                        + (splitModelId
                                ? " A model id with a dot needs quotes: [models.\"" + path.get(1) + "." + key + "\"]."
                                : Spelling.suggest(expanded, asked)));
    }

    private List<String> pathOf(String key) {
        return Lists.append(path, key);
    }

    private static ValueShape spellings(Class<? extends Enum<?>> type) {
        return ValueShape.oneOf(Stream.of(type.getEnumConstants())
                .map(each -> each.name().toLowerCase(Locale.ROOT))
                .toList());
    }

    private static <E extends Enum<E>> E constant(Class<E> type, JsonNode spelling) {
        return Enum.valueOf(type, spelling.asText().toUpperCase(Locale.ROOT));
    }
}
