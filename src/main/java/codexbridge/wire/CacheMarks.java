package codexbridge.wire;

import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.stream.IntStream;

/** Marks where Claude is to look for a cached prefix, and to keep one. It does neither anywhere else. */
public final class CacheMarks {
    /** A read looks 20 positions back from a mark. Every block is counted, as on Bedrock, and a few are kept in hand. */
    private static final int BLOCKS_IN_REACH = 16;

    private CacheMarks() {}

    /** {@code body} is in Anthropic's form or in Chat's, with its texts as lists of blocks. */
    public static void add(ObjectNode body, Model model, Turn.CacheUse use) {
        if (use == Turn.CacheUse.NONE || !model.settings().caching().hasMarks()) {
            return;
        }
        JsonNode messages = body.path("messages");
        // Tools and system text are shared by other conversations.
        mark(
                Json.string(messages.path(0), "role").equals("system")
                        ? lastBlock(messages.path(0))
                        : body.path("system").path(0),
                model);
        int previousEnd = previousEnd(messages);
        if (use == Turn.CacheUse.READ || blocksAfter(previousEnd, messages) > BLOCKS_IN_REACH) {
            mark(lastBlock(messages.path(previousEnd)), model);
        }
        if (use == Turn.CacheUse.READ_AND_WRITE) {
            // A mark on the request follows its end by itself. Some clouds know only marks on blocks.
            mark(
                    model.settings().caching().isAutomatic() ? body : lastBlock(messages.path(messages.size() - 1)),
                    model);
        }
    }

    /** The index of the previous request's last message, which is the one that the model last answered; -1 if it has answered none. */
    private static int previousEnd(JsonNode messages) {
        int index = messages.size() - 2;
        while (index >= 0 && !(isUsers(messages.get(index)) && !isUsers(messages.get(index + 1)))) {
            index--;
        }
        return index;
    }

    private static boolean isUsers(JsonNode message) {
        return !Json.string(message, "role").equals("assistant");
    }

    private static int blocksAfter(int index, JsonNode messages) {
        return IntStream.range(index + 1, messages.size())
                .mapToObj(messages::get)
                .mapToInt(message -> Math.max(1, message.path("content").size())
                        + message.path("tool_calls").size()
                        + message.path("thinking_blocks").size())
                .sum();
    }

    /** A Chat message with a tool's result becomes one block. A mark on its text would end up within that. */
    private static JsonNode lastBlock(JsonNode message) {
        return Json.string(message, "role").equals("tool")
                ? message
                : message.path("content").path(message.path("content").size() - 1);
    }

    private static void mark(JsonNode place, Model model) {
        if (place instanceof ObjectNode marked) {
            ObjectNode mark = Json.typed("ephemeral");
            marked.set("cache_control", model.isCachedForAnHour() ? mark.put("ttl", "1h") : mark);
        }
    }
}
