package codexbridge.mend;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Gives arguments the names that their schema declares, where a name can stand for only one. */
final class ParameterNames {
    /** Names that say nothing of their value. Others may mean something else: a "description" is no command. */
    private static final Set<String> NEUTRAL =
            Set.of("input", "value", "arg", "args", "argument", "arguments", "param");

    private static final Set<Set<String>> SYNONYMS = Set.of(
            Set.of("cmd", "command"),
            Set.of("path", "file", "filepath", "filename", "imagepath"),
            Set.of("query", "q"),
            Set.of("uri", "url"));

    private ParameterNames() {}

    static List<String> unknownIn(JsonNode arguments, JsonNode schema) {
        return arguments
                .propertyStream()
                .map(Map.Entry::getKey)
                .filter(name -> !schema.path("properties").has(name))
                .toList();
    }

    static ObjectNode fit(JsonNode arguments, JsonNode schema) {
        List<String> unknown = unknownIn(arguments, schema);
        Map<String, List<String>> absent = schema.path("properties")
                .propertyStream()
                .map(Map.Entry::getKey)
                .filter(name -> !arguments.has(name))
                .collect(Collectors.groupingBy(ToolNames::letters));
        List<String> required = Json.strings(schema.path("required"));
        ObjectNode fitted = Json.object();
        for (Map.Entry<String, JsonNode> argument : arguments.properties()) {
            String name = argument.getKey();
            List<String> respelt = absent.getOrDefault(ToolNames.letters(name), List.of());
            if (!schema.path("properties").has(name) && respelt.size() == 1 && !fitted.has(respelt.get(0))) {
                name = respelt.get(0);
            } else if (unknown.equals(List.of(name))
                    && required.size() == 1
                    && !arguments.has(required.get(0))
                    && standsFor(name, required.get(0))) {
                name = required.get(0);
            }
            fitted.set(name, argument.getValue());
        }
        // Two that came to one name would have lost a value.
        return fitted.size() == arguments.size() ? fitted : (ObjectNode) arguments;
    }

    private static boolean standsFor(String given, String declared) {
        List<String> pair = List.of(ToolNames.letters(given), ToolNames.letters(declared));
        return NEUTRAL.contains(pair.get(0)) || SYNONYMS.stream().anyMatch(names -> names.containsAll(pair));
    }
}
