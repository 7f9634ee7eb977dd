package codexbridge.responses.write;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.mend.Dud;
import codexbridge.responses.read.InputItem;
import codexbridge.turn.Ending;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts a relayed reply's items to a {@link ReplyReview}. */
final class RelayedDuds {
    private RelayedDuds() {}

    /** The dud that a reply is; null if it will do, has failed, or goes on by itself. */
    static @Nullable Dud find(ReplyReview review, String eventType, JsonNode response, List<JsonNode> items) {
        boolean cutOff = RelayWriter.isCutOff(response);
        if (!(cutOff || eventType.equals("response.completed"))
                || !response.path("end_turn").asBoolean(true)) {
            return null;
        }
        StringBuilder text = new StringBuilder();
        String thought = "";
        boolean calls = false;
        for (JsonNode item : items) {
            switch (InputItem.of(item).kind()) {
                case ASSISTANT_MESSAGE, USER_MESSAGE, INSTRUCTION, TOOL_MESSAGE, UNKNOWN_ROLE ->
                    text.append(textOf(item.path("content")));
                case REASONING -> thought = textOf(item.path("summary")) + textOf(item.path("content"));
                // The provider's own search is no answer, and Codex would not go on after it.
                case WEB_SEARCH_CALL -> {}
                case COMPACTION -> {
                    return null;
                }
                default -> calls = true;
            }
        }
        ReplyReview.Finding finding =
                review.find(text.toString(), thought, calls, cutOff ? Ending.Stop.OUTPUT_LIMIT : Ending.Stop.COMPLETE);
        return finding == null ? null : finding.dud();
    }

    private static String textOf(JsonNode parts) {
        return parts.valueStream()
                .map(part -> Json.firstString(part, "text", "refusal"))
                .collect(joining());
    }
}
