package codexbridge.responses.read;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;

/** Changes to a request's items that serve every wire, the relay too. The client's own items are never changed in place. */
public final class HistoryEdits {
    private static final List<String> PART_LISTS = List.of("content", "output");

    private static final int MOST_PROMPTS = 8;

    private HistoryEdits() {}

    public static int countPictures(List<InputItem> items) {
        int count = 0;
        for (InputItem item : items) {
            count += picturesIn(item).size();
        }
        return count;
    }

    /** The parts of an item that are pictures. */
    public static List<JsonNode> picturesIn(InputItem item) {
        List<JsonNode> pictures = List.of();
        for (String list : PART_LISTS) {
            for (JsonNode part : item.json().path(list)) {
                if (isPicture(part)) {
                    pictures = pictures.isEmpty() ? new ArrayList<>() : pictures;
                    pictures.add(part);
                }
            }
        }
        return pictures;
    }

    /** With a text in the place of each picture for which {@code pictureText} has one. */
    public static InputItem withPictureTexts(InputItem item, Function<JsonNode, Optional<String>> pictureText) {
        ObjectNode edited = Json.shallowCopy(item.json());
        for (String list : PART_LISTS) {
            if (edited.path(list) instanceof ArrayNode parts) {
                ArrayNode kept = edited.putArray(list);
                for (JsonNode part : parts) {
                    Optional<String> text = isPicture(part) ? pictureText.apply(part) : Optional.empty();
                    kept.add(text.isEmpty() ? part : Json.typed("input_text").put("text", text.get()));
                }
            }
        }
        return item.with(edited);
    }

    /** With {@code pictureText} in the place of each of the first {@code count} pictures. */
    public static List<InputItem> withoutOldestPictures(List<InputItem> items, int count, String pictureText) {
        List<InputItem> edited = count == 0 ? items : new ArrayList<>(items);
        AtomicInteger left = new AtomicInteger(count);
        for (int i = 0; left.get() > 0 && i < items.size(); i++) {
            edited.set(
                    i,
                    withPictureTexts(
                            items.get(i),
                            picture -> Optional.of(pictureText).filter(text -> left.getAndDecrement() > 0)));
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

    static boolean isPicture(JsonNode part) {
        return part.hasNonNull("image_url") && Json.string(part, "type").contains("image");
    }

    /**
     * Without what a conversation brings along from a GPT model when Codex forks it: that model's tools, which Codex no longer
     * runs, and a second copy of its prompt.
     */
    public static Request withoutLeftovers(Request request) {
        // The dialect that declares its tools in the history has no list of them.
        if (!request.body().path("tools").isArray()) {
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
                    && prompts.stream()
                            .anyMatch(prompt ->
                                    prompt.isTextual() && text.asText().equals(prompt.asText()));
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
