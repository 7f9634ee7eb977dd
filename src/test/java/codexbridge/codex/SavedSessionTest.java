package codexbridge.codex;

import static codexbridge.testing.Vocabulary.object;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Folder;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SavedSessionTest {
    @TempDir
    Path home;

    private int files;

    private Path saved(String id, Path folder, String rest) throws IOException {
        ObjectNode head = object("{type: 'session_meta'}");
        head.putObject("payload")
                .put("id", id)
                .put("cwd", folder.toString())
                .put("base_instructions", "x".repeat(40_000));
        Path file = new Folder(home).write("sessions/2026/12/01/rollout-" + id + ".jsonl", head + "\n" + rest);
        return Files.setLastModifiedTime(file, FileTime.from(++files, TimeUnit.DAYS));
    }

    private static void addZeros(Path file, long count) throws IOException {
        FileTime time = Files.getLastModifiedTime(file);
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(sparse.length() + count);
        }
        Files.setLastModifiedTime(file, time);
    }

    @Test
    void aFileThatEndsInAMassOfZerosIsSkippedAndOneWithAFewIsNot() throws IOException {
        String item = "{\"type\":\"response_item\"}\n";
        addZeros(saved("sound", home, item), 4_096);
        Path begun = saved("begun", home, item);
        Path empty = saved("empty", home, "");
        addZeros(begun, 700 << 20);
        addZeros(empty, 700 << 20);
        saved("elsewhere", home.resolve("other"), item);
        List<Path> damaged = new ArrayList<>();

        SavedSession found =
                SavedSession.newestFirst(home, home, damaged::add).findFirst().orElseThrow();

        assertThat(found.id()).isEqualTo("sound");
        assertThat(damaged).containsExactly(empty, begun);
        assertThat(SavedSession.read(begun).hidesEarlierWork(home)).isFalse();
    }

    @Test
    void theLastAnsweredTurnIsFoundInAFileThatAScriptHasWrittenAgainWithSpaces() throws IOException {
        Path file = saved("redacted", home, """
                {"type": "turn_context", "payload": {"model": "first"}}
                {"type": "turn_context", "payload": {"model": "answered"}}
                {"type": "response_item", "payload": {"type": "message", "role": "assistant"}}
                {"type": "turn_context", "payload": {"model": "refused"}}
                """);

        assertThat(SavedSession.read(file).lastSettings()).isEqualTo(object("{model: 'answered'}"));
    }
}
