package codexbridge.wire.anthropic;

import codexbridge.json.Json;
import codexbridge.turn.Item;
import codexbridge.turn.Message;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts one step's blocks back in the order in which the model wrote them, since moving a thinking block is refused. */
final class AssistantBlocks {
    private final ArrayNode content;
    private final List<Message.Exchange> exchanges;
    private final Deque<String> texts = new ArrayDeque<>();
    private int textPlaced;
    private int callsPlaced;

    private AssistantBlocks(ArrayNode content, List<Message.Exchange> exchanges) {
        this.content = content;
        this.exchanges = exchanges;
    }

    static void add(ArrayNode content, Message.Step step, boolean withThinking) {
        AssistantBlocks blocks = new AssistantBlocks(content, step.exchanges());
        for (Item.Utterance utterance : step.utterances()) {
            if (utterance instanceof Item.Answer answer) {
                blocks.texts.add(answer.text());
            } else if (withThinking && utterance instanceof Item.Reasoning reasoning) {
                blocks.place(reasoning);
            }
        }
        blocks.placeUpTo(Integer.MAX_VALUE, Integer.MAX_VALUE);
    }

    /** The block as it was received; null for unsigned thinking, which would be refused. */
    static @Nullable ObjectNode thinking(Item.Reasoning reasoning) {
        String redacted = Json.string(reasoning.state(), AnthropicParser.REDACTED);
        if (!redacted.isEmpty()) {
            return Json.typed("redacted_thinking").put("data", redacted);
        }
        String signature = Json.string(reasoning.state(), AnthropicParser.SIGNATURE);
        return signature.isEmpty()
                ? null
                : Json.typed("thinking").put("thinking", reasoning.text()).put("signature", signature);
    }

    private void place(Item.Reasoning reasoning) {
        ObjectNode block = thinking(reasoning);
        if (block != null) {
            placeUpTo(
                    reasoning.state().path(AnthropicParser.TEXT_BEFORE).asInt(Integer.MAX_VALUE),
                    reasoning.state().path(AnthropicParser.CALLS_BEFORE).asInt());
            content.add(block);
        }
    }

    private void placeUpTo(int characters, int calls) {
        while (!texts.isEmpty() && textPlaced < characters) {
            String text = texts.removeFirst();
            int end = Math.min(text.length(), characters - textPlaced);
            if (end < text.length()) {
                texts.addFirst(text.substring(end));
            }
            if (!text.substring(0, end).isBlank()) {
                content.add(Json.typed("text").put("text", text.substring(0, end)));
            }
            textPlaced += end;
        }
        for (; callsPlaced < Math.min(calls, exchanges.size()); callsPlaced++) {
            Message.Exchange exchange = exchanges.get(callsPlaced);
            content.addObject()
                    .put("type", "tool_use")
                    .put("id", exchange.id())
                    .put("name", exchange.call().name())
                    .set("input", Json.parse(exchange.call().arguments()));
        }
    }
}
