package codexbridge.wire.chat;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Model;
import codexbridge.turn.Item;
import codexbridge.turn.Message;
import codexbridge.turn.Part;
import codexbridge.wire.TextResults;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.StringJoiner;

/** Translates one history to Chat messages. A message depends only on those before it. */
final class ChatMessages {
    private final Model model;
    private final ChatQuirks quirks;
    private final ArrayNode messages = Json.array();
    private boolean afterTool;

    /** The field that every assistant message has from here on, if only as ""; "" while there is none. */
    private String reasoningField;

    ChatMessages(Model model) {
        this.model = model;
        this.quirks = model.chat();
        this.reasoningField = quirks.reasoning().replay() == ChatQuirks.Replay.ALWAYS ? placeOf(Json.missing()) : "";
    }

    ArrayNode toProvider(String system, List<Message> history) {
        if (!system.isEmpty()) {
            add("system").put("content", system);
        }
        for (Message message : history) {
            if (message instanceof Message.User user) {
                user(user.parts());
            } else if (message instanceof Message.Step step) {
                step(step);
            } else if (message instanceof Message.Note note
                    && quirks.messages().takesLateInstructions()
                    && !quirks.messages().alternateRoles()) {
                add("developer").put("content", note.text());
            } else if (message instanceof Message.Note note) {
                add("user").put("content", note.marked());
            }
        }
        return quirks.messages().alternateRoles() ? Alternation.of(messages, quirks) : messages;
    }

    private void step(Message.Step step) {
        List<Message.Exchange> exchanges = step.exchanges();
        TextResults results = new TextResults();
        // Prevents "only supports single tool-calls at once".
        int size = quirks.tools().singleCalls() ? 1 : exchanges.size();
        int start = 0;
        do {
            List<Message.Exchange> batch = exchanges.subList(start, Math.min(start + size, exchanges.size()));
            assistant(new Message.Step(start == 0 ? step.utterances() : List.of(), batch));
            batch.forEach(exchange ->
                    add("tool").put("tool_call_id", exchange.id()).set("content", results.textOf(exchange)));
            start += size;
        } while (start < exchanges.size());
        if (!results.pictures().isEmpty()) {
            user(results.pictures());
        }
    }

    private void user(List<Part> parts) {
        if (Part.mediaOf(parts).isEmpty()) {
            add("user").set("content", Part.textOf(parts));
            return;
        }
        ArrayNode content = add("user").putArray("content");
        for (Part part : parts) {
            if (part instanceof Part.Picture picture) {
                ObjectNode image = content.addObject()
                        .put("type", "image_url")
                        .putObject("image_url")
                        .set("url", picture.url());
                if (quirks.messages().imageDetail()
                        && List.of("low", "high", "auto").contains(picture.detail())) {
                    image.put("detail", picture.detail());
                }
            } else if (part instanceof Part.Text text && !text.isBlank()) {
                content.addObject().put("type", "text").set("text", text.value());
            }
        }
    }

    private void assistant(Message.Step step) {
        // Null content beside calls is refused by some.
        ObjectNode message = add("assistant").put("content", step.text());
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
        for (Message.Exchange exchange : step.exchanges()) {
            ObjectNode call = message.withArrayProperty("tool_calls")
                    .addObject()
                    .put("id", exchange.id())
                    .put("type", "function");
            call.putObject("function")
                    .put("name", exchange.call().name())
                    .put("arguments", exchange.call().arguments());
            JsonNode extra = state.path(ChatParser.EXTRAS).path(exchange.call().id());
            if (extra.isObject()) {
                call.set("extra_content", extra);
            }
        }
    }

    private void replay(ObjectNode message, String text, String thought, JsonNode state) {
        if (state.has(ChatParser.DETAILS)) {
            message.set("reasoning_details", state.get(ChatParser.DETAILS));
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

    private ObjectNode add(String role) {
        // Prevents "Unexpected role 'user' after role 'tool'".
        if (afterTool
                && (!quirks.messages().userAfterTool() || quirks.messages().alternateRoles())
                && !role.equals("tool")
                && !role.equals("assistant")) {
            add("assistant").put("content", "I have the tool results.");
        }
        afterTool = role.equals("tool");
        return messages.addObject().put("role", quirks.messages().role(role));
    }
}
