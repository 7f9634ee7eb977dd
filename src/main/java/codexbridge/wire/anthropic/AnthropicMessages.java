package codexbridge.wire.anthropic;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.turn.Item;
import codexbridge.turn.Message;
import codexbridge.turn.Part;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** Translates a history to Messages turns. Neighbours of one role stay apart, as the server merges them. */
final class AnthropicMessages {

    private AnthropicMessages() {}

    static ArrayNode toProvider(List<Message> history, boolean withThinking) {
        ArrayNode messages = Json.array();
        for (Message message : history) {
            if (message instanceof Message.User user) {
                turn(messages, "user").addAll(blocks(user.parts()));
            } else if (message instanceof Message.Note note) {
                turn(messages, "user").add(text(note.marked()));
            } else if (message instanceof Message.Step step) {
                AssistantBlocks.add(turn(messages, "assistant"), step, withThinking);
                if (!step.exchanges().isEmpty()) {
                    results(turn(messages, "user"), step);
                }
            }
        }
        return messages;
    }

    /** Thinking by budget is refused while a tool turn is open that did not begin with a thinking block. */
    static boolean endsInUnsignedToolTurn(List<Message> history) {
        Message.Step opening = null;
        for (Message message : history) {
            if (message instanceof Message.Step step) {
                opening = step.exchanges().isEmpty() ? null : requireNonNullElse(opening, step);
            }
        }
        return opening != null
                && (opening.utterances().isEmpty()
                        || !(opening.utterances().get(0) instanceof Item.Reasoning first)
                        || AssistantBlocks.thinking(first) == null);
    }

    private static void results(ArrayNode content, Message.Step step) {
        for (Message.Exchange exchange : step.exchanges()) {
            ObjectNode result = content.addObject().put("type", "tool_result").put("tool_use_id", exchange.id());
            ArrayNode blocks = blocks(exchange.result());
            if (!blocks.isEmpty()) {
                result.set("content", blocks);
            }
        }
    }

    /** Blank text blocks are refused, so they are left out. */
    private static ArrayNode blocks(List<Part> parts) {
        ArrayNode blocks = Json.array();
        for (Part part : parts) {
            if (part instanceof Part.Picture picture) {
                blocks.add(Json.typed("image", "source", source(picture)));
            } else if (part instanceof Part.Pdf pdf) {
                ObjectNode document = Json.typed("document", "source", source(pdf));
                blocks.add(pdf.name().isEmpty() ? document : document.put("title", pdf.name()));
            } else if (part instanceof Part.Text text && !text.isBlank()) {
                blocks.addObject().put("type", "text").set("text", text.value());
            }
        }
        return blocks;
    }

    private static ObjectNode source(Part.Media media) {
        Part.Media.Inline inline = media.inline();
        return inline == null
                ? Json.typed("url", "url", media.url())
                : Json.typed("base64").put("media_type", inline.mediaType()).put("data", inline.base64());
    }

    private static ObjectNode text(String text) {
        return Json.typed("text").put("text", text);
    }

    private static ArrayNode turn(ArrayNode messages, String role) {
        return messages.addObject().put("role", role).putArray("content");
    }
}
