package codexbridge.handoff;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.provider.Profile;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.KeyMask;
import codexbridge.responses.read.UserNotices;
import codexbridge.wire.responses.RelayHistory;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** Makes a saved history into one that OpenAI takes. Codex checks only its shape, so all that is foreign must go here. */
final class NativeItems {
    private static final Profile.RelayQuirks ANY_SERVER =
            new Profile.RelayQuirks(List.of(), Json.missing(), false, false);

    private NativeItems() {}

    /** All text, calls, results and pictures, without thinking, notices and what Codex writes anew for each conversation. */
    static ArrayNode of(List<JsonNode> saved, KeyMask keys) {
        List<InputItem> items = AdapterNotes.expanded(
                        saved.stream().map(InputItem::of).toList())
                .stream()
                .filter(NativeItems::isOfTheConversation)
                .toList();
        ArrayNode kept = Json.array();
        HistoryEdits.withoutReasoning(items, items.size()).forEach(item -> kept.add(keys.masked(item.json())));
        ArrayNode cleaned = RelayHistory.clean(kept, ANY_SERVER, Json.missing());
        for (JsonNode item : cleaned) {
            // Codex takes a message only as a list of parts.
            if (item.path("content").isTextual()) {
                ((ObjectNode) item)
                        .set("content", Json.array().add(Json.typed("input_text", "text", item.path("content"))));
            }
        }
        return cleaned;
    }

    private static boolean isOfTheConversation(InputItem item) {
        return switch (item.kind()) {
            case INSTRUCTION, ADDITIONAL_TOOLS, COMPACTION_TRIGGER, TIME_REMINDER -> false;
            case USER_MESSAGE -> !isContext(item);
            default -> !UserNotices.isOne(item) && !item.effort().isTextual();
        };
    }

    private static boolean isContext(InputItem message) {
        return message.texts().size() == message.json().path("content").size()
                && !message.texts().isEmpty()
                && message.texts().stream()
                        .allMatch(text -> JsonStrings.startOf(text, 40)
                                .matches("(?s)(<environment_context>|# AGENTS\\.md instructions).*"));
    }
}
