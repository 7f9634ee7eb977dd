package codexbridge.wire;

import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Model;
import codexbridge.turn.History;
import codexbridge.turn.Message;
import codexbridge.turn.Part;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Puts one history into Chat's messages, fitted to the model's chat template. A Responses server makes the same of its items, so the plain
 * wire starts from these too. A message depends only on those before it.
 */
public final class TemplateMessages {
    private final ChatQuirks quirks;
    private final BiConsumer<ObjectNode, Message.Step> thoughts;
    private final ArrayNode messages = Json.array();
    private boolean afterTool;

    private TemplateMessages(ChatQuirks quirks, BiConsumer<ObjectNode, Message.Step> thoughts) {
        this.quirks = quirks;
        this.thoughts = thoughts;
    }

    /** {@code thoughts} adds a step's thinking to its finished message, in the wire's own way. */
    public static ArrayNode of(
            String system,
            History history,
            boolean hasTools,
            Model model,
            BiConsumer<ObjectNode, Message.Step> thoughts) {
        // Prevents "doesn't support tool calling without tools".
        History told = !hasTools && model.settings().abilities().callsNeedTools() ? history.withCallsAsText() : history;
        TemplateMessages fitted = new TemplateMessages(model.chat(), thoughts);
        if (!system.isEmpty()) {
            fitted.add("system").put("content", system);
        }
        (model.isClaude() ? told.framedByUser() : told.messages()).forEach(fitted::add);
        return model.chat().messages().alternateRoles()
                ? Alternation.of(fitted.messages, model.chat())
                : fitted.messages;
    }

    private void add(Message message) {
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
        for (Message.Exchange exchange : step.exchanges()) {
            message.withArrayProperty("tool_calls")
                    .addObject()
                    .put("id", exchange.id())
                    .put("type", "function")
                    .putObject("function")
                    .put("name", exchange.call().name())
                    .put("arguments", exchange.call().arguments());
        }
        thoughts.accept(message, step);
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
