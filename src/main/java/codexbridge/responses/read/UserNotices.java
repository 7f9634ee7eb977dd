package codexbridge.responses.read;

import codexbridge.json.JsonStrings;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** What the adapter itself says to Codex's user: messages that stay in Codex's history, and never reach a model. */
public final class UserNotices {
    /** Codex folds commentary and thinking away, but keeps a message of this phase on its screen. */
    public static final String PHASE = "partial_answer";

    private static final String PREFIX = "codex-bridge: ";

    private UserNotices() {}

    public static String of(String text) {
        return PREFIX + text;
    }

    /** Those that the conversation does not have yet, as they are to be shown. */
    public static List<String> unseen(Request request, Collection<String> notices) {
        return notices.stream()
                .map(UserNotices::of)
                .filter(notice -> request.input().stream()
                        .noneMatch(item -> isOne(item) && textOf(item).asText().equals(notice)))
                .toList();
    }

    /** The texts of those that the conversation has, in order. */
    public static Stream<String> allIn(Request request) {
        return request.input().stream()
                .filter(UserNotices::isOne)
                .map(item -> textOf(item).asText().substring(PREFIX.length()));
    }

    public static List<InputItem> removedFrom(List<InputItem> items) {
        List<InputItem> kept = new ArrayList<>(items);
        kept.removeIf(UserNotices::isOne);
        return kept;
    }

    public static boolean isOne(InputItem item) {
        return item.is(InputItem.Kind.ASSISTANT_MESSAGE)
                && item.text("phase").equals(PHASE)
                && JsonStrings.startOf(textOf(item), PREFIX.length()).equals(PREFIX);
    }

    private static JsonNode textOf(InputItem message) {
        return message.json().path("content").path(0).path("text");
    }
}
