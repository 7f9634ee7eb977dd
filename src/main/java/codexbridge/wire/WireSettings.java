package codexbridge.wire;

import codexbridge.json.DottedPath;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.util.List;

/** Where a format keeps the fields that tune a request, and the adjustments that ask for less of them. {@code sent} is a refused body. */
public interface WireSettings {
    /** The dotted paths at which a body may name its effort, limit its answer, and have a schema enforced. */
    record Paths(List<String> effort, List<String> limit, String schema) {
        /** 0 if the body has none. */
        public long limitIn(JsonNode body) {
            return limit.stream()
                    .mapToLong(field -> DottedPath.get(body, field).asLong())
                    .max()
                    .orElse(0);
        }
    }

    Paths paths();

    default Adjustments withoutToolChoice(Model model, JsonNode sent, String errorText) {
        return Adjustments.dropping(List.of("tool_choice"));
    }

    /** Asks for less of the answer's format. The wire puts the rest in the prompt. */
    default Adjustments plainerFormat(Model model, JsonNode sent, String errorText) {
        return Adjustments.setting("structured_output", BooleanNode.FALSE);
    }
}
