package codexbridge.config;

import codexbridge.base.Globs;
import codexbridge.json.Json;
import codexbridge.provider.ListedModel;
import codexbridge.provider.ModelNames;
import codexbridge.provider.Protocol;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a model by its name, on any host: what its maker's built-in profile says, and its price.
 *
 * @param byName false for a server that tells how it runs its models
 * @param priceList the host's own in the table, or ""; null if it is not paid by the token
 */
record KnownModels(boolean byName, @Nullable String priceList) {

    /** The makers' profiles, by the start of their models' names. Only these makers run the models, so their prices hold elsewhere. */
    private static final Map<String, String> CLOSED =
            Map.of("claude", "anthropic", "gpt", "openai", "gemini", "gemini", "grok", "xai");

    private static final Map<String, String> OPEN =
            Map.of("deepseek", "deepseek", "kimi", "kimi", "glm", "glm", "qwen", "qwen", "minimax", "minimax");
    private static final Map<String, JsonNode> PROFILES = new ConcurrentHashMap<>();

    /** Keys of the model's table. Its efforts hold only on its maker's wire, since gateways map them in their own ways. */
    ObjectNode factsOf(String makersName, Protocol wire) {
        String family = familyOf(makersName);
        String maker = CLOSED.getOrDefault(family, OPEN.get(family));
        if (!byName || maker == null) {
            return Json.object();
        }
        JsonNode profile = PROFILES.computeIfAbsent(maker, Profiles::builtInSettings);
        ObjectNode facts = Json.object();
        boolean isNamed = ModelNames.isClaude(makersName);
        for (Map.Entry<String, JsonNode> entry : profile.path("models").properties()) {
            if (Globs.matches(entry.getKey().toLowerCase(Locale.ROOT), makersName)) {
                Json.merge(facts, entry.getValue());
                isNamed |= !entry.getKey().equals("*");
            }
        }
        List<String> kept = new ArrayList<>(List.of(ListedModel.WINDOW, "vision"));
        if (ModelNames.isClaude(makersName)) {
            kept.addAll(List.of("max_output_tokens", "thinking_style", "bound_thinking", "forced_tool_choice"));
        }
        if (Json.string(profile, "wire").equalsIgnoreCase(wire.isRelayed() ? "responses" : wire.name())) {
            kept.addAll(List.of("efforts", "thinking_style"));
        }
        return isNamed ? facts.retain(kept) : Json.object();
    }

    /** The host's own, else the maker's; a missing node if there is neither. */
    JsonNode priceOf(String id, String makersName) {
        if (priceList == null) {
            return Json.missing();
        }
        return Stream.of(
                        List.of(priceList, id),
                        List.of(priceList, ListedModel.withoutSuffix(id)),
                        List.of(priceList, makersName),
                        List.of(byName ? CLOSED.getOrDefault(familyOf(makersName), "") : "", makersName))
                .filter(row -> !row.get(0).isEmpty())
                .map(row -> PriceTable.find(row.get(0), row.get(1)))
                .filter(JsonNode::isObject)
                .findFirst()
                .orElse(Json.missing());
    }

    private static String familyOf(String makersName) {
        return makersName.replaceFirst("(?s)[^a-z].*", "");
    }
}
