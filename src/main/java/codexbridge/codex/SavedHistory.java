package codexbridge.codex;

import codexbridge.base.UserError;
import codexbridge.files.TextFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The items that Codex would send for a saved conversation: those since its last compaction, with a fork's earlier ones. */
public final class SavedHistory {
    private static final int MOST_FORKS = 50;

    private final Path codexHome;
    private final List<JsonNode> items = new ArrayList<>();

    private SavedHistory(Path codexHome) {
        this.codexHome = codexHome;
    }

    /** Throws a {@link UserError} if a part of it is gone. */
    public static List<JsonNode> of(SavedSession session, Path codexHome) {
        SavedHistory history = new SavedHistory(codexHome);
        history.read(session.file(), Long.MAX_VALUE, 0);
        return history.items;
    }

    private void read(Path file, long end, int depth) {
        SessionFile.forEachLine(file, text -> {
            JsonNode line = Json.parse(TextFile.plain(text));
            JsonNode payload = line.path("payload");
            if (line.isMissingNode() && !text.isBlank() && text.endsWith("}")) {
                throw new UserError(
                        file + " has a line that cannot be read, so a copy would lack a part of the conversation.");
            }
            switch (line.path("ordinal").asLong() < end ? Json.string(line, "type") : "") {
                case "session_meta" -> readBase(payload.path("history_base"), file, depth);
                case "response_item" -> items.add(payload);
                case "compacted" -> {
                    items.clear();
                    payload.path("replacement_history").forEach(items::add);
                }
                case "event_msg" ->
                    rollBack(
                            Json.string(payload, "type").equals("thread_rolled_back")
                                    ? payload.path("num_turns").asInt()
                                    : 0);
                default -> {}
            }
        });
    }

    private void readBase(JsonNode base, Path file, int depth) {
        if (base.isObject()) {
            String id = Json.string(base, "thread_id");
            Path earlier = SessionFile.allIn(codexHome).stream()
                    .filter(other -> depth < MOST_FORKS
                            && !other.equals(file)
                            && other.getFileName().toString().contains(id + ".jsonl"))
                    .findFirst()
                    .orElseThrow(() -> new UserError("the beginning of this conversation is in " + id
                            + ", which is gone or archived. Bring it back with `codex unarchive " + id + "`."));
            read(earlier, base.path("end_ordinal_exclusive").asLong(), depth + 1);
        }
    }

    private void rollBack(int turns) {
        for (int left = turns; left > 0 && !items.isEmpty(); ) {
            JsonNode last = items.remove(items.size() - 1);
            left -= Json.string(last, "role").equals("user")
                            && !Json.string(last.path("content").path(0), "text")
                                    .startsWith("<")
                    ? 1
                    : 0;
        }
    }
}
