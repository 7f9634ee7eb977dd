package codexbridge.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.testing.Folder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class FileEditorTest {
    @Test
    void theNewContentIsSyncedBeforeItTakesTheOldName() throws IOException {
        try (Folder folder = Folder.create();
                Recording recording = new Recording()) {
            Path file = folder.write("state.json", "old");
            recording.enable("jdk.FileForce").withoutThreshold();
            recording.start();
            FileEditor.replace(file, FileEditor.Permissions.KEPT, () -> "new");
            recording.stop();
            recording.dump(folder.resolve("events.jfr"));

            assertThat(RecordingFile.readAllEvents(folder.resolve("events.jfr")))
                    .map(event -> event.getString("path"))
                    .anyMatch(path -> path.endsWith("/.state.json.tmp"));
            assertThat(folder.read("state.json")).isEqualTo("new");
        }
    }

    @Test
    void aReadOnlyFileOrAFolderIsLeftAloneEvenByRoot(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("a"), "mine");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("r--r--r--"));
        Path link = Files.createSymbolicLink(folder.resolve("b"), Files.createDirectory(folder.resolve("c")));

        assertThatThrownBy(() -> FileEditor.replace(file, FileEditor.Permissions.KEPT, () -> "new"))
                .hasMessageContaining("it is read-only");
        assertThatThrownBy(() -> FileEditor.replace(link, FileEditor.Permissions.KEPT, () -> "new"))
                .hasMessageContaining("not a regular file");

        assertThat(file).hasContent("mine");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a", "b", "c");
    }

    @Test
    void theDraftOfAKilledEditIsTakenOver(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("..env.tmp"), "a longer text, half written");

        DotEnv.set(folder.resolve(".env"), "A", "1");

        assertThat(folder.resolve(".env")).hasContent("A=1\n");
        assertThat(folder.toFile().list()).containsExactly(".env");
    }
}
