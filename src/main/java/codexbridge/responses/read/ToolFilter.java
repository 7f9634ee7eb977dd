package codexbridge.responses.read;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides which types of tool reach a provider.
 *
 * @param allowed null when the user has set no list: a relay then gets every tool, and other providers those that translate
 * @param skipped is told of each type that is left out
 */
public record ToolFilter(@Nullable List<String> allowed, Consumer<String> skipped) {
    public static final List<String> TRANSLATED = List.of("function", "custom", "namespace", "tool_search");
    private static final List<String> HOLDERS = List.of("namespace", "additional_tools", "tool_search_output");

    /** Those of a list of tools that a relay gets, within namespaces too. */
    public ArrayNode relayed(JsonNode tools) {
        ArrayNode kept = Json.array();
        for (JsonNode tool : tools) {
            if (allowed == null || passes(tool)) {
                withRelayedTools(tool).ifPresent(kept::add);
            }
        }
        return kept;
    }

    /** A namespace or an item with only the tools that a relay gets; empty if it was there only for the others. */
    Optional<JsonNode> withRelayedTools(JsonNode holder) {
        if (allowed == null || holder.path("tools").isEmpty() || !HOLDERS.contains(Json.string(holder, "type"))) {
            return Optional.of(holder);
        }
        ArrayNode kept = relayed(holder.path("tools"));
        return kept.isEmpty() && !InputItem.of(holder).isOutput()
                ? Optional.empty()
                : Optional.of(Json.shallowCopy(holder).set("tools", kept));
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
