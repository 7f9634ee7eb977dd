package codexbridge.files;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sets and removes keys in the text of a TOML file, and leaves every other byte as it is. Each change is parsed to check it. */
public final class TomlEdit {
    /** A header, or a key with its value, on the lines from {@code first} to before {@code end}. */
    private record Statement(List<String> path, boolean isHeader, int first, int end) {}

    private final String name;
    private final String lineEnd;
    private List<String> lines;

    /** {@code name} is the file's, for errors. Throws a {@link UserError} if the text is not TOML. */
    public TomlEdit(String name, String text) {
        this.name = name;
        this.lineEnd = TextFile.lineEndOf(text);
        this.lines = TextFile.linesOf(text);
        tree();
    }

    public String text() {
        return String.join("", lines);
    }

    /** Sets each value in {@code settings}; its tables merge with the file's. */
    public TomlEdit merge(JsonNode settings) {
        merge(List.of(), settings);
        return this;
    }

    /** Removes a key or a table. Its comments stay. */
    public TomlEdit remove(String... keys) {
        List<String> path = List.of(keys);
        ObjectNode before = tree();
        List<Statement> statements = statements();
        Collections.reverse(statements);
        for (Statement each : statements) {
            if (startsWith(each.path(), path)) {
                lines = replaced(each, textOf(each).commentLines());
            } else if (!each.isHeader()
                    && startsWith(path, each.path())
                    && at(before, path.subList(0, path.size() - 1)) instanceof ObjectNode inline) {
                inline.remove(path.get(path.size() - 1));
                lines = replaced(each, textOf(each).withValue(Json.missing(), at(before, each.path())));
            }
        }
        return this;
    }

    /** Makes the file say what {@code settings} do, and no more. */
    public TomlEdit become(JsonNode settings) {
        removeAllBut(List.of(), tree(), settings);
        return merge(settings);
    }

    private void removeAllBut(List<String> table, JsonNode present, JsonNode wanted) {
        for (Map.Entry<String, JsonNode> setting : present.properties()) {
            List<String> path = Lists.append(table, setting.getKey());
            if (wanted.has(setting.getKey())) {
                removeAllBut(path, setting.getValue(), wanted.get(setting.getKey()));
            } else {
                remove(path.toArray(String[]::new));
            }
        }
    }

    private void merge(List<String> table, JsonNode settings) {
        for (Map.Entry<String, JsonNode> setting : settings.properties()) {
            List<String> path = Lists.concat(table, List.of(setting.getKey()));
            if (setting.getValue().isObject()) {
                merge(path, setting.getValue());
            } else {
                set(path, setting.getValue());
            }
        }
    }

    private void set(List<String> path, JsonNode value) {
        ObjectNode wanted = tree();
        if (Json.text(at(wanted, path)).equals(Json.text(value))) {
            return;
        }
        DottedPath.set(wanted, path, value);
        // Written and read again, its numbers are of the parser's own types.
        ObjectNode expected = new TomlFile(name, TomlText.of(wanted)).tree();
        lines = ways(path, value, wanted)
                .filter(changed -> expected.equals(parse(String.join("", changed))))
                .findFirst()
                .orElseThrow(() -> new UserError(name + " cannot be changed safely. Set " + TomlText.dotted(path)
                        + " = " + TomlText.value(value) + " in it yourself."));
    }

    /** The best first: in the place of the old value, in its own table, in a new table, and as a dotted key further up. */
    private Stream<List<String>> ways(List<String> path, JsonNode value, JsonNode wanted) {
        List<Statement> statements = statements();
        for (Statement each : statements) {
            if (!each.isHeader() && startsWith(path, each.path())) {
                return Stream.of(replaced(
                        each, textOf(each).withValue(at(tree(), each.path()), at(wanted, each.path()))));
            }
        }
        List<List<String>> ways = new ArrayList<>();
        for (int depth = path.size() - 1; depth >= 0; depth--) {
            List<String> table = path.subList(0, depth);
            String line = TomlText.dotted(path.subList(depth, path.size())) + " = " + TomlText.value(value);
            endOf(table, statements).ifPresent(end -> ways.add(inserted(end, line)));
            if (depth > 0 && depth == path.size() - 1) {
                ways.add(inserted(lines.size(), lineEnd + "[" + TomlText.dotted(table) + "]" + lineEnd + line));
            }
        }
        return ways.stream();
    }

    /** Where the statements under this header end; empty if there is no such header. */
    private OptionalInt endOf(List<String> table, List<Statement> statements) {
        int header = IntStream.range(0, statements.size())
                .filter(i ->
                        statements.get(i).isHeader() && statements.get(i).path().equals(table))
                .findFirst()
                .orElse(-1);
        if (header < 0 && !table.isEmpty()) {
            return OptionalInt.empty();
        }
        int last = header;
        while (last + 1 < statements.size() && !statements.get(last + 1).isHeader()) {
            last++;
        }
        return OptionalInt.of(
                last >= 0 ? statements.get(last).end() : statements.isEmpty() ? lines.size() : endOfOpeningComment());
    }

    private int endOfOpeningComment() {
        int start = (int) lines.stream().takeWhile(String::isBlank).count();
        int length = (int) lines.stream()
                .skip(start)
                .takeWhile(line -> line.stripLeading().startsWith("#"))
                .count();
        return length == 0 ? 0 : start + length;
    }

    private List<String> inserted(int place, String line) {
        List<String> changed = new ArrayList<>(lines);
        boolean unended = place > 0 && !changed.get(place - 1).matches("(?s).*[\r\n]");
        changed.add(place, (unended ? lineEnd : "") + line + lineEnd);
        return TextFile.linesOf(String.join("", changed));
    }

    private TomlStatement textOf(Statement statement) {
        return new TomlStatement(String.join("", lines.subList(statement.first(), statement.end())), lineEnd);
    }

    private List<String> replaced(Statement statement, String text) {
        List<String> changed = new ArrayList<>(lines);
        changed.subList(statement.first(), statement.end()).clear();
        changed.addAll(statement.first(), TextFile.linesOf(text));
        return changed;
    }

    private static JsonNode at(JsonNode tree, List<String> path) {
        return path.isEmpty() ? tree : at(tree.path(path.get(0)), path.subList(1, path.size()));
    }

    /** A statement ends with the first line that makes it valid by itself. */
    private List<Statement> statements() {
        List<Statement> statements = new ArrayList<>();
        List<String> table = List.of();
        for (int first = 0, end = 1; end <= lines.size(); end++) {
            String text = String.join("", lines.subList(first, end));
            JsonNode parsed = parse(text);
            if (!parsed.isEmpty()) {
                boolean isHeader = text.stripLeading().startsWith("[");
                table = isHeader ? pathIn(parsed) : table;
                statements.add(new Statement(
                        isHeader
                                ? table
                                : Lists.concat(table, pathIn(parse(new TomlStatement(text, lineEnd).key() + "=0"))),
                        isHeader,
                        first,
                        end));
            }
            first = parsed.isObject() ? end : first;
        }
        return statements;
    }

    private ObjectNode tree() {
        return new TomlFile(name, TextFile.plain(text())).tree();
    }

    private JsonNode parse(String text) {
        try {
            return new TomlFile(name, TextFile.plain(text)).tree();
        } catch (UserError notToml) {
            return Json.missing();
        }
    }

    private static List<String> pathIn(JsonNode tree) {
        return tree.propertyStream()
                .findFirst()
                .map(only -> Lists.concat(List.of(only.getKey()), pathIn(only.getValue())))
                .orElse(List.of());
    }

    private static boolean startsWith(List<String> path, List<String> start) {
        return path.size() >= start.size() && path.subList(0, start.size()).equals(start);
    }
}
