package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** Joins the pieces of Claude's {@code thinking_blocks}, as LiteLLM streams them, into one block for each signature. */
final class ThinkingBlocks {
    private final ArrayNode blocks = Json.array();
    private final StringBuilder open = new StringBuilder();

    /** The block whose signature came in the last delta, and may go on in the next. */
    private @Nullable ObjectNode signedLast;

    /** Takes all the pieces of one delta, which may be none, and returns the readable thinking in them. */
    String accept(JsonNode pieces) {
        StringBuilder readable = new StringBuilder();
        ObjectNode justSigned = signedLast;
        signedLast = null;
        for (JsonNode piece : pieces) {
            String text = Json.string(piece, "thinking");
            String signature = MemoryBudget.keep(Json.string(piece, "signature"));
            signedLast = null;
            if (!Json.string(piece, "data").isEmpty()) {
                blocks.add(MemoryBudget.keep(Json.typed("redacted_thinking", "data", piece.path("data"))));
            } else if (justSigned != null
                    && pieces.size() == 1
                    && !signature.isEmpty()
                    && (text.isEmpty() || text.equals(Json.string(justSigned, "thinking")))) {
                signedLast = justSigned.put("signature", Json.string(justSigned, "signature") + signature);
            } else {
                // Some releases repeat the whole text beside the signature.
                String news = !signature.isEmpty() && text.contentEquals(open) ? "" : text;
                readable.append(news);
                open.append(MemoryBudget.keep(news));
                signedLast = signature.isEmpty() ? null : close(signature);
            }
        }
        return readable.toString();
    }

    private ObjectNode close(String signature) {
        MemoryBudget.keepItem();
        ObjectNode block = blocks.addObject()
                .put("type", "thinking")
                .put("thinking", open.toString())
                .put("signature", signature);
        open.setLength(0);
        return block;
    }

    /** Thinking with no signature would be refused, and is not among them. */
    ArrayNode signed() {
        return blocks;
    }
}
