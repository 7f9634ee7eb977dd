package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;

/** Collects a router's {@code reasoning_details} in order, joining the pieces that a stream cuts each block into. */
final class ReasoningDetails {
    private final ArrayNode blocks = Json.array();
    private final StringBuilder openText = new StringBuilder();
    private final boolean snapshots;
    private ObjectNode open = Json.object();

    /** With {@code snapshots}, a piece may hold all of its block so far. */
    ReasoningDetails(boolean snapshots) {
        this.snapshots = snapshots;
    }

    /** Returns the readable thinking in this piece. */
    String accept(JsonNode piece) {
        String text = Json.string(piece, textField(piece));
        boolean continues = !blocks.isEmpty()
                && !piece.has("data")
                && piece.path("type").equals(open.path("type"))
                && piece.path("index").equals(open.path("index"))
                && (text.isEmpty() || Json.string(open, "signature").isEmpty());
        if (!continues) {
            close();
            MemoryBudget.keepItem();
            open = blocks.addObject();
        }
        for (Map.Entry<String, JsonNode> field : piece.properties()) {
            if (!open.has(field.getKey()) || !field.getValue().asText("").isEmpty()) {
                JsonNode before = open.replace(field.getKey(), field.getValue());
                if (!field.getValue().equals(before) && !field.getKey().equals(textField(piece))) {
                    MemoryBudget.keep(field.getKey());
                    MemoryBudget.keep(field.getValue());
                }
            }
        }
        String news = snapshots && text.length() >= openText.length() && text.startsWith(openText.toString())
                ? text.substring(openText.length())
                : text;
        openText.append(MemoryBudget.keep(news));
        return news;
    }

    ArrayNode finish() {
        close();
        return blocks;
    }

    private void close() {
        if (!openText.isEmpty()) {
            open.put(textField(open), openText.toString());
            openText.setLength(0);
        }
    }

    private static String textField(JsonNode block) {
        return Json.string(block, "type").equals("reasoning.summary") ? "summary" : "text";
    }
}
