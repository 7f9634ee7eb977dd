package codexbridge.wire.chat;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Model;
import codexbridge.turn.Item;
import codexbridge.turn.Message;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.BiConsumer;

/** Puts each step's thinking and signatures back on its message, where the provider had them. One instance serves one history, in order. */
final class ThoughtReplay implements BiConsumer<ObjectNode, Message.Step> {
    private final Model model;
    private final ChatQuirks quirks;

    /** The field that every assistant message has from here on, if only as ""; "" while there is none. */
    private String reasoningField;

    ThoughtReplay(Model model) {
        this.model = model;
        this.quirks = model.chat();
        this.reasoningField = quirks.reasoning().replay() == ChatQuirks.Replay.ALWAYS ? placeOf(Json.missing()) : "";
    }

    @Override
    public void accept(ObjectNode message, Message.Step step) {
        ObjectNode state = Json.object();
        StringJoiner thought = new StringJoiner("\n\n");
        for (Item.Reasoning reasoning : step.reasoning()) {
            if (!reasoning.text().isEmpty()) {
                thought.add(reasoning.text());
            }
            // A router's other models cannot verify this one's signatures.
            if (reasoning.model().equals(model.id())) {
                Json.merge(state, reasoning.state());
            }
        }
        if (quirks.reasoning().replay() != ChatQuirks.Replay.NEVER) {
            replay(message, step.text(), thought.toString(), state);
        }
        for (int i = 0; i < step.exchanges().size(); i++) {
            for (String field : CallAssembler.ATTACHMENTS) {
                if (state.path(field).path(step.exchanges().get(i).call().id()) instanceof ObjectNode attached) {
                    ((ObjectNode) message.path("tool_calls").get(i)).set(field, attached);
                }
            }
        }
    }

    private void replay(ObjectNode message, String text, String thought, JsonNode state) {
        if (state.has(ChatParser.DETAILS) || state.has(ChatParser.BLOCKS)) {
            message.setAll(Json.shallowCopy(state).retain(ChatParser.DETAILS, ChatParser.BLOCKS));
            return;
        }
        String place = thought.isEmpty() ? reasoningField : placeOf(state);
        if (place.equals(ChatParser.IN_TAGS)) {
            message.put("content", ThinkTags.OPEN + thought + ThinkTags.CLOSE + text);
        } else if (place.equals(ChatParser.IN_CONTENT)) {
            ArrayNode chunks = message.putArray("content");
            chunks.addObject()
                    .put("type", "thinking")
                    .put("signature", state.path(ChatParser.CHUNK_SIGNATURE).textValue())
                    .removeNulls()
                    .putArray("thinking")
                    .add(Json.typed("text").put("text", thought));
            if (!text.isEmpty()) {
                chunks.add(Json.typed("text").put("text", text));
            }
        } else if (!place.isEmpty()) {
            reasoningField = place;
            DottedPath.set(message, place, TextNode.valueOf(thought));
        }
    }

    private String placeOf(JsonNode state) {
        if (!quirks.reasoning().path().isEmpty()) {
            return quirks.reasoning().path();
        }
        // The state has been through the client's hands, so it may name only the places that a reply is read from.
        String arrived = Json.string(state, ChatParser.PLACE);
        return List.of("reasoning", ChatParser.IN_TAGS, ChatParser.IN_CONTENT).contains(arrived)
                ? arrived
                : "reasoning_content";
    }
}
