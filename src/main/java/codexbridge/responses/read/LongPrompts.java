package codexbridge.responses.read;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** What becomes of a message that is too long for the model, or for Codex to keep whole when it compacts. */
public final class LongPrompts {
    /** Kept in Codex's history after a message that was refused, so it never changes. */
    public static final String LEFT_OUT =
            "[A message of the user's stood here. It was too long for the context window, so you have not seen it.]";

    /** Codex keeps 80,000 bytes of messages, and a character may take four. */
    public static final int SURELY_KEPT = 20_000;

    private static final int ALIKE_AT_THE_ENDS = 1_000;

    private LongPrompts() {}

    /** The longest of the user's messages that no model has answered, which are those at the end. */
    public static Optional<InputItem> unanswered(List<InputItem> items) {
        int first = items.size();
        while (first > 0 && !items.get(first - 1).isFromModel()) {
            first--;
        }
        return items.subList(first, items.size()).stream()
                .filter(item -> item.is(InputItem.Kind.USER_MESSAGE) && !item.isSummary())
                .max(Comparator.comparingLong(InputItem::length));
    }

    /** With {@code whole} in the place of Codex's copy, which has lost its middle. */
    public static List<InputItem> restored(List<InputItem> items, InputItem whole) {
        String text = textOf(whole);
        String start = text.substring(0, ALIKE_AT_THE_ENDS);
        String end = text.substring(text.length() - ALIKE_AT_THE_ENDS);
        Predicate<String> isCopy = copy -> copy.startsWith(start) && copy.endsWith(end) && copy.contains(" truncated…");
        return items.stream()
                .map(item ->
                        item.is(InputItem.Kind.USER_MESSAGE) && item.length() > SURELY_KEPT && isCopy.test(textOf(item))
                                ? whole
                                : item)
                .toList();
    }

    /** Codex's copy has its two ends in parts of their own. */
    private static String textOf(InputItem message) {
        return message.texts().stream().map(JsonNode::asText).collect(joining());
    }
}
