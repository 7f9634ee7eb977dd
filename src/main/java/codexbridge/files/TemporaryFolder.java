package codexbridge.files;

import codexbridge.base.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A temporary folder that goes when it is closed, or when the process is told to end. */
public final class TemporaryFolder implements AutoCloseable {
    private final Path folder;
    private final Thread onExit = new Thread(() -> {
        ProcessHandle.current().children().forEach(Processes::kill);
        remove();
    });

    public TemporaryFolder() throws IOException {
        this.folder = Files.createTempDirectory("codex-bridge-");
        Runtime.getRuntime().addShutdownHook(onExit);
    }

    public Path folder() {
        return folder;
    }

    @Override
    public void close() {
        remove();
        try {
            Runtime.getRuntime().removeShutdownHook(onExit);
        } catch (IllegalStateException ignored) {
            // The process is ending already.
        }
    }

    private void remove() {
        FileUtils.deleteQuietly(folder.toFile());
    }
}
