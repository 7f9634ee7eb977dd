package codexbridge.mend;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What Codex cannot parse at the top level of its own tools' arguments, although the meaning is plain. */
final class CodexParameters {
    private static final Set<String> NOTHING = Set.of("", "null", "None");
    private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}\\.0+");

    private CodexParameters() {}

    /** Without each optional argument that says "nothing" in a way that its type does not allow. */
    static JsonNode withoutBlanks(JsonNode arguments, JsonNode schema, SchemaCheck check) {
        List<String> required = Json.strings(schema.path("required"));
        return Json.shallowCopy(arguments)
                .without(arguments
                        .propertyStream()
                        .filter(argument -> !argument.getValue().isContainerNode()
                                && NOTHING.contains(argument.getValue().asText())
                                && !required.contains(argument.getKey())
                                && !check.fits(
                                        argument.getValue(),
                                        schema.path("properties").path(argument.getKey()),
                                        0))
                        .map(Map.Entry::getKey)
                        .toList());
    }

    /** With {@code 1000} for {@code 1000.0}: Codex wants whole numbers where its schemas say only "number". */
    static JsonNode withWholeNumbers(JsonNode arguments) {
        ObjectNode whole = Json.shallowCopy(arguments);
        arguments
                .propertyStream()
                .filter(argument -> argument.getValue().isBigDecimal()
                        && WHOLE.matcher(argument.getValue().asText()).matches())
                .forEach(argument ->
                        whole.put(argument.getKey(), argument.getValue().longValue()));
        return whole;
    }
}
