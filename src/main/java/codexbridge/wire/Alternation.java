package codexbridge.wire;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;

/** Prevents "roles must alternate": joins a user's messages in a row, and puts a line of the user's where one is due. */
final class Alternation {
    private Alternation() {}

    static ArrayNode of(ArrayNode messages, ChatQuirks quirks) {
        ArrayNode alternating = Json.array();
        List<JsonNode> said = new ArrayList<>();
        boolean usersTurn = true;
        for (JsonNode message : messages) {
            String role = Json.string(message, "role");
            if (role.equals(quirks.messages().role("user"))) {
                said.add(message.path("content"));
                continue;
            }
            boolean fromModel = role.equals(quirks.messages().role("assistant"));
            if (fromModel && usersTurn && said.isEmpty()) {
                said.add(TextNode.valueOf("Continue."));
            }
            addJoined(alternating, said, quirks);
            alternating.add(message);
            usersTurn = fromModel ? !message.has("tool_calls") : usersTurn;
        }
        addJoined(alternating, said, quirks);
        return alternating;
    }

    private static void addJoined(ArrayNode messages, List<JsonNode> contents, ChatQuirks quirks) {
        if (contents.isEmpty()) {
            return;
        }
        ObjectNode message = messages.addObject().put("role", quirks.messages().role("user"));
        if (contents.stream().allMatch(JsonNode::isTextual)) {
            message.put("content", contents.stream().map(JsonNode::asText).collect(joining("\n\n")));
        } else {
            ArrayNode parts = message.putArray("content");
            for (JsonNode content : contents) {
                (content.isArray() ? content : List.<JsonNode>of(Json.typed("text", "text", content)))
                        .forEach(parts::add);
            }
        }
        contents.clear();
    }
}
