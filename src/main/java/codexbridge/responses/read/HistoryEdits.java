package codexbridge.responses.read;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Changes to a request's items that serve every wire, the relay too. The client's own items are never changed in place. */
public final class HistoryEdits {
    private static final List<String> PART_LISTS = List.of("content", "output");

    private static final int MOST_PROMPTS = 8;

    private HistoryEdits() {}

    public static int countPictures(List<JsonNode> items) {
        int count = 0;
        for (JsonNode item : items) {
            for (String list : PART_LISTS) {
                for (JsonNode part : item.path(list)) {
                    count += isPicture(part) ? 1 : 0;
                }
            }
        }
        return count;
    }

    /** With {@code standIn} in the place of each of the first {@code count} pictures. */
    public static List<JsonNode> withoutOldestPictures(List<JsonNode> items, int count, String standIn) {
        List<JsonNode> edited = count == 0 ? items : new ArrayList<>(items);
        int left = count;
        for (int i = 0; left > 0 && i < items.size(); i++) {
            ObjectNode item = Json.shallowCopy(items.get(i));
            for (String list : PART_LISTS) {
                if (item.path(list) instanceof ArrayNode parts) {
                    ArrayNode kept = item.putArray(list);
                    for (JsonNode part : parts) {
                        kept.add(
                                isPicture(part) && left-- > 0
                                        ? Json.typed("input_text").put("text", standIn)
                                        : part);
                    }
                }
            }
            edited.set(i, item);
        }
        return edited;
    }

    /** Without the reasoning among the first {@code count} items. Their ids go too, since a provider looks for the reasoning of an id. */
    public static List<JsonNode> withoutReasoning(List<JsonNode> items, int count) {
        Stream<JsonNode> early = items.stream()
                .limit(count)
                .filter(item -> !Json.string(item, "type").equals("reasoning"))
                .map(item -> Json.shallowCopy(item).without("id"));
        return count == 0
                ? items
                : Stream.concat(early, items.stream().skip(count)).toList();
    }

    private static boolean isPicture(JsonNode part) {
        return part.has("image_url");
    }

    /**
     * Without what a conversation brings along from a GPT model when Codex forks it: that model's tools, which Codex no longer
     * runs, and a second copy of its prompt.
     */
    public static Request withoutLeftovers(Request request) {
        // The dialect that declares its tools in the history has no list of them.
        if (!request.caller().isCodex() || !request.body().path("tools").isArray()) {
            return request;
        }
        List<JsonNode> kept = new ArrayList<>(request.input().size());
        List<JsonNode> prompts = new ArrayList<>(List.of(request.body().path("instructions")));
        boolean leading = true;
        for (JsonNode item : request.input()) {
            boolean isTools = Json.string(item, "type").equals("additional_tools");
            leading &= isTools || Json.string(item, "role").equals("developer");
            JsonNode text = item.path("content").size() == 1
                    ? item.path("content").path(0).path("text")
                    : Json.missing();
            boolean isPrompt = leading && text.isTextual();
            if (!isTools
                    && !(isPrompt
                            && prompts.stream()
                                    .anyMatch(prompt -> prompt.isTextual()
                                            && prompt.asText().equals(text.asText())))) {
                kept.add(item);
            }
            if (isPrompt && prompts.size() < MOST_PROMPTS) {
                prompts.add(text);
            }
        }
        return kept.size() == request.input().size() ? request : request.with(kept);
    }
}
