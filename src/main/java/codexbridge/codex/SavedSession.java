package codexbridge.codex;

import static java.util.Objects.requireNonNull;

import codexbridge.files.Folders;
import codexbridge.files.TextFile;
import codexbridge.json.Json;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A conversation that Codex has saved. We only read its file.
 *
 * @param isScripted whether {@code exec} began it
 * @param parentId the conversation that it was forked from, or ""
 */
public record SavedSession(
        Path file, String id, String provider, String folder, boolean isUsers, boolean isScripted, String parentId) {

    private static final int MOST_FORKS = 50;
    /** The start of a line tells what it is. */
    private static final int HEAD_LENGTH = 300;

    private static final Pattern ANSWER =
            Pattern.compile("\"response_item\".*(\"role\":\"assistant\"|\"type\":\"(reasoning|\\w+_call)\")");

    /**
     * The user's own that have begun, the latest first, read only as they are asked for. {@code damaged} is told of the files on
     * the way that cannot be read.
     *
     * @param folder where they work, unless that is in a worktree which Codex has made of it; null for anywhere
     */
    public static Stream<SavedSession> newestFirst(Path codexHome, @Nullable Path folder, Consumer<Path> damaged) {
        Map<String, Boolean> isWanted = new HashMap<>();
        Predicate<String> isHere =
                other -> folder == null || isWanted.computeIfAbsent(other, key -> worksIn(key, folder, codexHome));
        Map<Path, Long> changed = new HashMap<>();
        SessionFile.allIn(codexHome)
                .forEach(file -> changed.put(file, file.toFile().lastModified()));
        return changed.keySet().stream()
                .sorted(Comparator.comparing((Path each) -> requireNonNull(changed.get(each)))
                        .thenComparing(Comparator.naturalOrder())
                        .reversed())
                .toList()
                .stream()
                .filter(file ->
                        SessionFile.glanceAtFolder(file).map(isHere::test).orElse(true))
                .mapMulti((file, sound) -> {
                    SavedSession found = read(file);
                    if (found == null || SessionFile.endsInZeros(file)) {
                        damaged.accept(file);
                    } else if (found.isUsers && isHere.test(found.folder)) {
                        if (found.hasBegun()) {
                            sound.accept(found);
                        } else {
                            damaged.accept(file);
                        }
                    }
                });
    }

    private static boolean worksIn(String written, Path folder, Path codexHome) {
        try {
            Path real = Folders.real(Path.of(written));
            return real.equals(Folders.real(folder))
                    || (real.startsWith(Folders.real(codexHome.resolve("worktrees")))
                            && Folders.inRepository(real).equals(Folders.inRepository(folder)));
        } catch (InvalidPathException notAPath) {
            return false;
        }
    }

    /** The one that {@code resume} means by this word: an id, or else the name that it was given last. */
    public static Optional<SavedSession> named(Path codexHome, String word) {
        return word.isEmpty()
                ? Optional.empty()
                : withId(codexHome, word).or(() -> {
                    Map<String, String> names = new LinkedHashMap<>();
                    SessionFile.forEachLine(codexHome.resolve("session_index.jsonl"), line -> {
                        JsonNode entry = Json.parse(line);
                        names.remove(Json.string(entry, "id"));
                        names.put(Json.string(entry, "id"), Json.string(entry, "thread_name"));
                    });
                    return names.entrySet().stream()
                            .filter(entry -> entry.getValue().equals(word))
                            .flatMap(entry -> withId(codexHome, entry.getKey()).stream())
                            .reduce((earlier, later) -> later);
                });
    }

    public static Optional<SavedSession> withId(Path codexHome, String id) {
        String mark = "-" + id.toLowerCase(Locale.ROOT);
        return !id.matches("[0-9a-fA-F-]{36}")
                ? Optional.empty()
                : SessionFile.allIn(codexHome).stream()
                        .filter(file -> file.getFileName().toString().contains(mark))
                        .flatMap(file -> Stream.ofNullable(read(file)))
                        .filter(found -> found.id.equalsIgnoreCase(id))
                        // Going back in a conversation begins another file, with a later name.
                        .max(Comparator.comparing(SavedSession::file));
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
                Json.string(meta, "source").equals("exec"),
                Json.string(meta, "forked_from_id"));
    }

    /** Codex resumes a conversation only under the provider that began it, but forks any. */
    public boolean isOurs() {
        return provider.equals(CodexConfig.PROVIDER_ID);
    }

    /** Whether OpenAI has compacted it, or one that it was forked from, into something that no other provider can read. */
    public boolean hidesEarlierWork(Path codexHome) {
        return withAncestors(codexHome)
                .anyMatch(each -> each.has(line -> line.contains("\"compaction")
                        && Json.parse(line).findParents("encrypted_content").stream()
                                .anyMatch(item -> Json.string(item, "type").startsWith("compaction")
                                        && !Envelope.isOurs(Json.string(item, "encrypted_content")))));
    }

    /** This one, then the one that it was forked from, and so on. */
    public Stream<SavedSession> withAncestors(Path codexHome) {
        return Stream.iterate(
                        Optional.of(this),
                        Optional::isPresent,
                        each -> each.flatMap(child -> withId(codexHome, child.parentId)))
                .limit(MOST_FORKS)
                .flatMap(Optional::stream);
    }

    /** The {@code model} and {@code effort} of the last turn that was answered, else of the first; a missing node if it has had none. */
    public JsonNode lastSettings() {
        List<JsonNode> turns = new ArrayList<>();
        AtomicInteger answered = new AtomicInteger();
        SessionFile.forEachLine(file, line -> {
            String head =
                    line.substring(0, Math.min(line.length(), HEAD_LENGTH)).replace(" ", "");
            if (head.contains("\"type\":\"turn_context\"")) {
                turns.add(Json.copy(Json.parse(line).path("payload")).retain("model", "effort"));
            } else if (ANSWER.matcher(head).find()) {
                answered.set(Math.max(0, turns.size() - 1));
            }
        });
        return turns.isEmpty() ? Json.missing() : turns.get(answered.get());
    }

    private boolean hasBegun() {
        return !parentId.isEmpty()
                || has(line ->
                        line.contains("\"response_item\"") && Json.parse(line).isObject());
    }

    private boolean has(Predicate<String> line) {
        return SessionFile.firstLine(file, line).isPresent();
    }
}
