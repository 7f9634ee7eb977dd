package codexbridge.responses.read;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides which types of tool reach a provider.
 *
 * @param allowed null when the user has set no list: a relay then gets every tool, and other providers those that translate
 * @param skipped is told of each type that is left out
 */
public record ToolFilter(@Nullable List<String> allowed, Consumer<String> skipped) {
    static final List<String> TRANSLATED = List.of("function", "custom", "namespace", "tool_search");

    boolean relays(JsonNode tool) {
        return allowed == null || passes(tool);
    }

    boolean passes(JsonNode tool) {
        String type = Json.string(tool, "type");
        boolean passes = requireNonNullElse(allowed, TRANSLATED).contains(type);
        if (!passes) {
            skipped.accept("tool:" + type);
        }
        return passes;
    }
}
