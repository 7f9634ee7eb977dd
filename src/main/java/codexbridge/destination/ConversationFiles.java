package codexbridge.destination;

import codexbridge.base.UserError;
import codexbridge.codex.SavedSession;
import codexbridge.config.Home;
import codexbridge.files.FileEditor;
import codexbridge.files.Folders;
import codexbridge.files.JsonFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/**
 * The records of conversations, a small file each, so that launches side by side never write the same one. A file that cannot be
 * read is no record, which only makes the conversation harder to move.
 */
public final class ConversationFiles {
    private static final int VERSION = 1;
    private static final int MOST = 2_000;

    private final Path folder;
    private final Path codexHome;

    public ConversationFiles(Home home, Path codexHome) {
        this.folder = home.folder().resolve("conversations");
        this.codexHome = codexHome;
    }

    /** Its own record, or until a fork has had a turn, that of the conversation which it copies. */
    public Optional<Conversation> of(SavedSession session) {
        return session.withAncestors(codexHome)
                .map(each -> of(each.id()))
                .flatMap(Optional::stream)
                .findFirst();
    }

    /** The settings of its last turn as Codex has saved them, in its own file or an ancestor's; empty if it has had no turn. */
    public Optional<JsonNode> lastSettings(SavedSession session) {
        return session.withAncestors(codexHome)
                .map(SavedSession::lastSettings)
                .filter(JsonNode::isObject)
                .findFirst();
    }

    Optional<SavedSession> session(String id) {
        return SavedSession.withId(codexHome, id);
    }

    public Optional<Conversation> of(String id) {
        try {
            JsonNode saved = isId(id) ? JsonFile.readIfSound(fileOf(id)) : Json.missing();
            return saved.path("version").asInt() != VERSION
                            || !Json.string(saved, "model").contains("/")
                    ? Optional.empty()
                    : Optional.of(new Conversation(
                            Json.strings(saved.path("providers")),
                            Json.string(saved, "name"),
                            Json.string(saved, "model"),
                            Json.string(saved, "effort"),
                            Json.string(saved, "host"),
                            Json.string(saved, "base_url"),
                            Json.string(saved, "api_key_env"),
                            Json.strings(saved.path("folders")).stream()
                                    .map(Path::of)
                                    .toList(),
                            saved.path("on_screen").asBoolean()));
        } catch (InvalidPathException unreadable) {
            return Optional.empty();
        }
    }

    /** Throws a {@link UserError} if it cannot be written. */
    void save(String id, Conversation conversation) {
        if (!isId(id)) {
            return;
        }
        ObjectNode saved = Json.object()
                .put("version", VERSION)
                .put("name", conversation.name())
                .put("model", conversation.model())
                .put("effort", conversation.effort())
                .put("host", conversation.host())
                .put("base_url", conversation.baseUrl())
                .put("api_key_env", conversation.keyVariable())
                .put("on_screen", conversation.wasOnScreen());
        saved.set("providers", Json.array(conversation.providers()));
        saved.set(
                "folders",
                Json.array(conversation.folders().stream().map(Path::toString).toList()));
        FileEditor.replace(fileOf(id), FileEditor.Permissions.PRIVATE, () -> Json.text(saved) + "\n");
        // A tenth go at once, so that few launches have to ask for the age of each.
        Folders.keepNewest(folder, MOST, MOST * 9 / 10);
    }

    private static boolean isId(String id) {
        return id.matches("\\w[\\w-]{0,99}");
    }

    private Path fileOf(String id) {
        return folder.resolve(id.toLowerCase(Locale.ROOT) + ".json");
    }
}
