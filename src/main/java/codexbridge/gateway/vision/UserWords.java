package codexbridge.gateway.vision;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells what the user wrote from what Codex adds in the user's name, since only the first may go to the describer. */
final class UserWords {
    private static final int LONGEST = 4_000;

    /** Codex's context, the tags round a picture, a project's instructions, and both sides of a compaction. */
    private static final Pattern CODEXS_OWN = Pattern.compile(
            "\\s*+(</?(\\w+_\\w+|image|skill)\\b|# AGENTS\\.md|You are performing a CONTEXT CHECKPOINT|Another language model started)");

    private UserWords() {}

    static String latestIn(List<InputItem> items) {
        return items.stream().map(UserWords::in).flatMap(Optional::stream).reduce("", (earlier, later) -> later);
    }

    /** Empty unless the user or another agent speaks in this item; "" for a picture that came with no words. */
    static Optional<String> in(InputItem item) {
        if (!item.is(InputItem.Kind.USER_MESSAGE) && !item.is(InputItem.Kind.AGENT_MESSAGE)) {
            return Optional.empty();
        }
        JsonNode content = item.json().path("content");
        String words = (content.isArray() ? content.valueStream() : Stream.of(content))
                .map(part -> part.isTextual() ? part.asText() : Json.string(part, "text"))
                .filter(text -> !text.isBlank() && !CODEXS_OWN.matcher(text).lookingAt())
                .collect(joining("\n"));
        if (words.isEmpty() && HistoryEdits.picturesIn(item).isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                words.length() <= LONGEST ? words : words.substring(0, words.offsetByCodePoints(LONGEST + 1, -1)));
    }
}
