package codexbridge.files;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Folder;
import java.io.IOException;
import java.nio.file.Path;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;

class PrivateFileTest {
    @Test
    void theNewContentIsSyncedBeforeItTakesTheOldName() throws IOException {
        try (Folder folder = Folder.create();
                Recording recording = new Recording()) {
            Path file = folder.write("state.json", "old");
            recording.enable("jdk.FileForce").withoutThreshold();
            recording.start();
            PrivateFile.write(file, "new");
            recording.stop();
            recording.dump(folder.resolve("events.jfr"));

            assertThat(RecordingFile.readAllEvents(folder.resolve("events.jfr")))
                    .map(event -> event.getString("path"))
                    .anyMatch(path -> path.startsWith(file + ".") && path.endsWith(".tmp"));
            assertThat(folder.read("state.json")).isEqualTo("new");
        }
    }
}
