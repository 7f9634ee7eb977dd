package codexbridge.codex;

import static java.util.Objects.requireNonNull;

import codexbridge.files.TextFile;
import codexbridge.json.Json;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A conversation that Codex has saved. We only read its file. */
public record SavedSession(Path file, String id, String provider, String folder, boolean isUsers, String parentId) {

    private static final int MOST_FORKS = 50;

    /** The latest of the user's own in this folder that has begun. {@code damaged} is told of later files that cannot be read. */
    public static Optional<SavedSession> newestIn(Path codexHome, Path folder, Consumer<Path> damaged) {
        Path wanted = UserConfig.real(folder.toAbsolutePath().toString());
        Map<String, Boolean> isWanted = new HashMap<>();
        Predicate<String> isHere = other -> isWanted.computeIfAbsent(other, key -> UserConfig.isFolder(key, wanted));
        Map<Path, Long> changed = new HashMap<>();
        SessionFile.allIn(codexHome)
                .forEach(file -> changed.put(file, file.toFile().lastModified()));
        for (Path file : changed.keySet().stream()
                .sorted(Comparator.comparing((Path each) -> requireNonNull(changed.get(each)))
                        .thenComparing(Comparator.naturalOrder())
                        .reversed())
                .toList()) {
            if (!SessionFile.glanceAtFolder(file).map(isHere::test).orElse(true)) {
                continue;
            }
            SavedSession found = read(file);
            if (found == null || SessionFile.endsInZeros(file)) {
                damaged.accept(file);
            } else if (found.isUsers && isHere.test(found.folder)) {
                if (!found.parentId.isEmpty()
                        || found.has(line -> line.contains("\"response_item\"")
                                && Json.parse(line).isObject())) {
                    return Optional.of(found);
                }
                damaged.accept(file);
            }
        }
        return Optional.empty();
    }

    public static Optional<SavedSession> withId(Path codexHome, String id) {
        String mark = "-" + id.toLowerCase(Locale.ROOT);
        return !id.matches("[0-9a-fA-F-]{36}")
                ? Optional.empty()
                : SessionFile.allIn(codexHome).stream()
                        .filter(file -> file.getFileName().toString().contains(mark))
                        .flatMap(file -> Stream.ofNullable(read(file)))
                        .filter(found -> found.id.equalsIgnoreCase(id))
                        .findFirst();
    }

    /** Reads a session from its file's first line; null if that is damaged. */
    public static @Nullable SavedSession read(Path file) {
        JsonNode head = Json.parse(
                TextFile.plain(SessionFile.firstLine(file, line -> true).orElse("")));
        JsonNode meta = head.path("payload");
        String id = Json.string(meta, "id");
        String folder = Json.string(meta, "cwd");
        if (!Json.string(head, "type").equals("session_meta")
                || !id.matches("\\w[\\w-]*")
                || folder.isEmpty()
                || folder.indexOf(0) >= 0) {
            return null;
        }
        // A sub-agent's source is a table.
        boolean isUsers = !meta.path("source").isObject()
                && meta.path("thread_source").asText("user").equals("user");
        return new SavedSession(
                file,
                id,
                meta.path("model_provider").asText("openai"),
                folder,
                isUsers,
                Json.string(meta, "forked_from_id"));
    }

    /** Codex resumes a conversation only under the provider that began it, but forks any. */
    public boolean isOurs() {
        return provider.equals(CodexConfig.PROVIDER_ID);
    }

    /** Whether OpenAI has compacted it, or one that it was forked from, into something that no other provider can read. */
    public boolean hidesEarlierWork(Path codexHome) {
        return Stream.iterate(
                        Optional.of(this),
                        Optional::isPresent,
                        each -> each.flatMap(child -> withId(codexHome, child.parentId)))
                .limit(MOST_FORKS)
                .flatMap(Optional::stream)
                .anyMatch(each -> each.has(line -> line.contains("\"compaction")
                        && Json.parse(line).findParents("encrypted_content").stream()
                                .anyMatch(item -> Json.string(item, "type").startsWith("compaction")
                                        && !Envelope.isOurs(Json.string(item, "encrypted_content")))));
    }

    private boolean has(Predicate<String> line) {
        return SessionFile.firstLine(file, line).isPresent();
    }
}
