package codexbridge.gateway.vision;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/**
 * A picture in a conversation.
 *
 * @param index of its item
 * @param part as the client sent it
 * @param key its hash, which in a tool's result covers the call too, so that a second call gets a fresh look. Envelopes store it
 * @param words the user's latest at that item
 */
record Picture(int index, JsonNode part, String key, boolean isInResult, String words) {
    /** In the order of the conversation. One that is known only by a file's id is not among them, as nobody else can read it. */
    static List<Picture> allIn(List<InputItem> items) {
        List<Picture> pictures = new ArrayList<>();
        String words = "";
        for (int i = 0; i < items.size(); i++) {
            InputItem item = items.get(i);
            words = UserWords.in(item).orElse(words);
            String call = Json.firstString(item.json(), "call_id", "tool_call_id");
            for (JsonNode part : HistoryEdits.picturesIn(item)) {
                String url = urlOf(part);
                if (!url.isBlank()) {
                    pictures.add(new Picture(i, part, Ids.sha256(url.getBytes(UTF_8)) + call, !call.isEmpty(), words));
                }
            }
        }
        return pictures;
    }

    String url() {
        return urlOf(part);
    }

    private static String urlOf(JsonNode part) {
        return part.path("image_url").isObject()
                ? Json.string(part.path("image_url"), "url")
                : Json.string(part, "image_url");
    }
}
