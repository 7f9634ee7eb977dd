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

    public static int countPictures(List<InputItem> items) {
        int count = 0;
        for (InputItem item : items) {
            for (String list : PART_LISTS) {
                for (JsonNode part : item.json().path(list)) {
                    count += isPicture(part) ? 1 : 0;
                }
            }
        }
        return count;
    }

    /** With {@code standIn} in the place of each of the first {@code count} pictures. */
    public static List<InputItem> withoutOldestPictures(List<InputItem> items, int count, String standIn) {
        List<InputItem> edited = count == 0 ? items : new ArrayList<>(items);
        int left = count;
        for (int i = 0; left > 0 && i < items.size(); i++) {
            ObjectNode item = Json.shallowCopy(items.get(i).json());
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
            edited.set(i, items.get(i).with(item));
        }
        return edited;
    }

    /** Without the reasoning among the first {@code count} items. Their ids go too, since a provider looks for the reasoning of an id. */
    public static List<InputItem> withoutReasoning(List<InputItem> items, int count) {
        Stream<InputItem> early = items.stream()
                .limit(count)
                .filter(item -> !item.is(InputItem.Kind.REASONING))
                .map(item -> item.with(Json.shallowCopy(item.json()).without("id")));
        return count == 0
                ? items
                : Stream.concat(early, items.stream().skip(count)).toList();
    }

    /** Without the phases of messages, which only OpenAI's models know. */
    public static List<InputItem> withoutPhases(List<InputItem> items) {
        return items.stream()
                .map(item -> item.json().has("phase")
                        ? item.with(Json.shallowCopy(item.json()).without("phase"))
                        : item)
                .toList();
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
        if (!request.policy().neverRefusesHistory()
                || !request.body().path("tools").isArray()) {
            return request;
        }
        List<InputItem> kept = new ArrayList<>(request.input().size());
        List<JsonNode> prompts = new ArrayList<>(List.of(request.body().path("instructions")));
        boolean leading = true;
        for (InputItem item : request.input()) {
            leading &= item.is(InputItem.Kind.ADDITIONAL_TOOLS) || item.is(InputItem.Kind.INSTRUCTION);
            JsonNode content = item.json().path("content");
            JsonNode text = content.path(0).path("text");
            boolean isPrompt = leading && content.size() == 1 && text.isTextual();
            boolean isRepeated = isPrompt
                    && prompts.stream().anyMatch(prompt -> text.asText().equals(prompt.textValue()));
            if (!item.is(InputItem.Kind.ADDITIONAL_TOOLS) && !isRepeated) {
                kept.add(item);
            }
            if (isPrompt && prompts.size() < MOST_PROMPTS) {
                prompts.add(text);
            }
        }
        return kept.size() == request.input().size() ? request : request.with(kept);
    }
}
