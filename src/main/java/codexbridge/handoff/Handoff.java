package codexbridge.handoff;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.SavedHistory;
import codexbridge.codex.SavedSession;
import codexbridge.config.FolderTie;
import codexbridge.config.Home;
import codexbridge.config.KnownKeys;
import codexbridge.destination.Conversation;
import codexbridge.destination.ConversationFiles;
import codexbridge.files.Folders;
import codexbridge.json.Json;
import codexbridge.provider.Secrets;
import codexbridge.responses.read.KeyMask;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Copies a conversation into a new one on the provider and model of the user's own Codex config. */
public record Handoff(Home home, Path codexHome) {
    /** {@code word} is an id or a name; "" means the newest of ours in this folder. Throws a {@link UserError} if there is none. */
    public SavedSession find(String word, Consumer<String> warnings) {
        Optional<SavedSession> found = word.isEmpty()
                ? SavedSession.newestFirst(
                                codexHome,
                                home.projectFolder(),
                                file -> warnings.accept("skipping " + file + ", which is damaged or empty"))
                        .filter(SavedSession::isOurs)
                        .findFirst()
                : SavedSession.named(codexHome, word);
        SavedSession session = found.orElseThrow(() -> new UserError((word.isEmpty()
                        ? "no conversation has been held through codex-bridge in " + Folders.real(home.projectFolder())
                        : "Codex has no conversation \"" + word + "\"")
                + ". Give the id that the closing summary printed."));
        if (!session.isOurs()) {
            throw new UserError(
                    "that conversation is plain Codex's already. Open it with: codex resume " + session.id());
        }
        return session;
    }

    /** Returns the id of the copy. */
    public String copy(SavedSession session) {
        requireUntied(session);
        Map<String, String> keys = KnownKeys.in(home, codexHome);
        ArrayNode items = NativeItems.of(SavedHistory.of(session, codexHome), new KeyMask(keys));
        if (items.isEmpty()) {
            throw new UserError("that conversation has no messages yet, so there is nothing to copy.");
        }
        ChildEnvironment environment = new ChildEnvironment(Secrets.NONE, List.of());
        ProcessBuilder codex = Codex.find(home.environment(), environment)
                .process(List.of("app-server"), new CodexArguments(List.of()), environment);
        Path folder = Files.isDirectory(Path.of(session.folder())) ? Path.of(session.folder()) : home.projectFolder();
        try (AppServerClient server = new AppServerClient(codex.directory(folder.toFile()))) {
            server.call(
                    "initialize",
                    Json.object(
                            "clientInfo",
                            Json.object().put("name", "codex-bridge").put("version", "1")));
            server.send(Json.object().put("method", "initialized"));
            // Told of a folder by name, Codex might mark it as trusted in the user's config.
            String id = Json.string(server.call("thread/start", Json.object()).path("thread"), "id");
            server.call("thread/inject_items", Json.object("items", items).put("threadId", id));
            server.call("thread/name/set", Json.object().put("threadId", id).put("name", "Copy of " + session.id()));
            return id;
        } catch (IOException e) {
            throw new UserError(
                    1, "Codex's app server failed: " + e.getMessage() + ". Run `codex app-server` to see why.", e);
        }
    }

    /** Plain Codex would take the copy to a provider that nothing of ours can hold it from. */
    private void requireUntied(SavedSession session) {
        List<Path> earlier = new ConversationFiles(home, codexHome)
                .of(session)
                .map(Conversation::folders)
                .orElse(List.of());
        for (FolderTie tie : home.ties().limitsOf(Lists.append(earlier, Path.of(session.folder())))) {
            if (!tie.allows("chatgpt") && !tie.allows("openai")) {
                throw new UserError(tie.refusalOf("plain Codex"));
            }
        }
    }
}
