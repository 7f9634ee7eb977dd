package codexbridge.cli.args;

import static java.util.Objects.requireNonNull;

import codexbridge.files.TextFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What completion and the short forms need to know of a command. Reading that from the annotations takes longer than starting Java, so the build
 * does it once and puts the result in the jar.
 *
 * @param parameter the label of its first positional parameter, or ""
 *
 */
public record CommandShape(String name, String parameter, List<Flag> flags, Map<String, CommandShape> subcommands) {
    public static final String RESOURCE = "commands.json";

    /** {@code names} end with the longest. It takes from {@code least} to {@code most}  values. */
    record Flag(List<String> names, int least, int most) {
        String longest() {
            return names.get(names.size() - 1);
        }
    }

    public static CommandShape ofProgram() {
        return read(Json.parse(requireNonNull(TextFile.resource(CommandShape.class, RESOURCE))));
    }

    @Nullable
    Flag flag(String word) {
        for (Flag flag : flags) {
            if (flag.names().contains(word)) {
                return flag;
            }
        }
        return null;
    }

    public List<String> flagNames() {
        return flags.stream().flatMap(flag -> flag.names().stream()).toList();
    }

    public static ObjectNode describe(CommandSpec command) {
        ObjectNode json = Json.object().put("name", command.name());
        command.positionalParameters().stream().limit(1).forEach(first -> json.put("parameter", first.paramLabel()));
        for (OptionSpec option : command.options()) {
            ObjectNode flag = json.withArrayProperty("flags")
                    .addObject()
                    .put("least", option.arity().min())
                    .put("most", option.arity().max());
            flag.set(
                    "names",
                    Json.array(Stream.of(option.names())
                            .sorted(Comparator.comparing(String::length))
                            .toList()));
        }
        command.subcommands()
                .values()
                .forEach(inner -> json.withArrayProperty("subcommands").add(describe(inner.getCommandSpec())));
        return json;
    }

    private static CommandShape read(JsonNode json) {
        List<Flag> flags = new ArrayList<>();
        for (JsonNode flag : json.path("flags")) {
            flags.add(new Flag(
                    Json.strings(flag.path("names")),
                    flag.path("least").asInt(),
                    flag.path("most").asInt()));
        }
        Map<String, CommandShape> subcommands = new LinkedHashMap<>();
        for (JsonNode inner : json.path("subcommands")) {
            subcommands.put(Json.string(inner, "name"), read(inner));
        }
        return new CommandShape(Json.string(json, "name"), Json.string(json, "parameter"), flags, subcommands);
    }
}
