package codexbridge.mend;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import java.util.Map;

/** Codex cannot parse {@code 1000.0} where it wants a whole number, though its schemas say only "number". */
public final class WholeNumbers {
    private WholeNumbers() {}

    /** The arguments with such numbers made whole; any others are returned as they are. */
    public static String restore(String arguments) {
        JsonNode parsed = arguments.contains(".0") ? Json.parse(arguments) : Json.missing();
        boolean changed = false;
        for (Map.Entry<String, JsonNode> argument : parsed.properties()) {
            JsonNode value = argument.getValue();
            if (value.isBigDecimal() && value.asText().matches("-?\\d{1,18}\\.0+")) {
                argument.setValue(LongNode.valueOf(value.longValue()));
                changed = true;
            }
        }
        return changed ? Json.text(parsed) : arguments;
    }
}
