package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;

/** Joins the pieces of Claude's {@code thinking_blocks}, as LiteLLM streams them, into one block for each signature. */
final class ThinkingBlocks {
    private final ArrayNode blocks = Json.array();
    private final StringBuilder open = new StringBuilder();

    /** Returns the readable thinking in this piece. */
    String accept(JsonNode piece) {
        String text = Json.string(piece, "thinking");
        String signature = Json.string(piece, "signature");
        // Some releases repeat the whole text beside the signature.
        String news = !signature.isEmpty() && text.contentEquals(open) ? "" : text;
        open.append(MemoryBudget.keep(news));
        if (!Json.string(piece, "data").isEmpty()) {
            blocks.add(MemoryBudget.keep(Json.typed("redacted_thinking", "data", piece.path("data"))));
        } else if (!signature.isEmpty()) {
            MemoryBudget.keepItem();
            blocks.add(Json.typed("thinking")
                    .put("thinking", open.toString())
                    .put("signature", MemoryBudget.keep(signature)));
            open.setLength(0);
        }
        return news;
    }

    /** Thinking with no signature would be refused, and is not among them. */
    ArrayNode signed() {
        return blocks;
    }
}
