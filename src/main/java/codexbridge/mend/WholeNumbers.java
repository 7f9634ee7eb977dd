package codexbridge.mend;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.regex.Pattern;

/** Codex cannot parse {@code 1000.0} where it wants a whole number, though its schemas say only "number". */
final class WholeNumbers {
    private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}\\.0+");

    private WholeNumbers() {}

    /** Makes {@code 1000.0} whole, and returns any other value as it is. */
    static JsonNode restore(JsonNode value) {
        return value.isBigDecimal() && WHOLE.matcher(value.asText()).matches()
                ? LongNode.valueOf(value.longValue())
                : value;
    }

    static ObjectNode restoreIn(JsonNode arguments) {
        ObjectNode restored = Json.object();
        arguments.properties().forEach(argument -> restored.set(argument.getKey(), restore(argument.getValue())));
        return restored;
    }
}
