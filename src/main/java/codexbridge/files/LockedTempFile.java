package codexbridge.files;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The next content of a file, beside it under a fixed name. Whoever holds the lock on it may edit the file. So no lock file stays
 * behind, and the draft of a process that was killed is taken over by the next edit.
 */
final class LockedTempFile implements Closeable {
    private final Path path;
    private final FileChannel channel;

    /** Closing any channel to a file drops the process's lock on it, so this one stays open too. */
    private final FileChannel witness;

    private boolean moved;

    private LockedTempFile(Path path, FileChannel channel, FileChannel witness) {
        this.path = path;
        this.channel = channel;
        this.witness = witness;
    }

    /** Waits for the lock. The file that it waited for may have taken its new name meanwhile; then it starts again. */
    static LockedTempFile lockedFor(Path file) throws IOException {
        Path path = file.resolveSibling("." + file.getFileName() + ".tmp");
        while (true) {
            FileChannel channel = open(path);
            FileChannel witness = null;
            LockedTempFile held = null;
            try {
                lock(channel, file);
                witness = open(path);
                held = isLockedHere(witness) ? new LockedTempFile(path, channel, witness) : null;
            } finally {
                if (held == null) {
                    close(channel, witness);
                }
            }
            if (held != null) {
                return held;
            }
        }
    }

    /** Another edit takes a moment. A process that has been stopped in one could take for ever. */
    private static void lock(FileChannel channel, Path file) throws IOException {
        if (channel.tryLock() != null) {
            return;
        }
        CompletableFuture<Boolean> isLate =
                new CompletableFuture<Boolean>().completeOnTimeout(true, 1, TimeUnit.SECONDS);
        var unused = isLate.thenRun(() -> System.err.println(
                "codex-bridge: waiting for another process that is changing " + file + " (Ctrl-C stops)"));
        try {
            channel.lock();
        } finally {
            isLate.cancel(false);
        }
    }

    /** Takes the place of {@code file}, with this content. */
    void becomes(Path file, byte[] content, String permissions) throws IOException {
        if (PrivateFile.isPosix(path)) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
        }
        Channels.newOutputStream(channel.truncate(0)).write(content);
        // Unsynced, the new name can reach the disk before the content, and a power cut then leaves zeros.
        channel.force(true);
        Files.move(path, file, StandardCopyOption.ATOMIC_MOVE);
        moved = true;
    }

    @Override
    public void close() throws IOException {
        try {
            if (!moved) {
                Files.deleteIfExists(path);
            }
        } finally {
            close(channel, witness);
        }
    }

    /** Opened for reading too, even a pipe in its place cannot block. */
    private static FileChannel open(Path path) throws IOException {
        return PrivateFile.open(
                path,
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                LinkOption.NOFOLLOW_LINKS);
    }

    /** Java can tell whether two channels lead to the same file only by refusing the second a lock. */
    private static boolean isLockedHere(FileChannel other) throws IOException {
        try {
            other.tryLock();
            return false;
        } catch (OverlappingFileLockException same) {
            return true;
        }
    }

    private static void close(FileChannel channel, @Nullable FileChannel witness) throws IOException {
        try (channel) {
            if (witness != null) {
                witness.close();
            }
        }
    }
}
