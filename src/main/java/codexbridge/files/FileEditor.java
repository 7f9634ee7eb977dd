package codexbridge.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.UserError;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The one way in which a lasting file is written. An edit waits for those of other processes, goes through a link, leaves a
 * read-only file alone, and takes effect in one step, so that a crash or a full disk leaves the old file whole.
 */
public final class FileEditor {
    public enum Permissions {
        /** As they were; a new file is private. */
        KEPT,
        PRIVATE,
        PRIVATE_EXECUTABLE
    }

    private FileEditor() {}

    /** Changes a text file, or creates it. {@code change} gets and gives the text with its own line ends. The encoding and byte-order mark stay. */
    public static void edit(Path file, Permissions permissions, UnaryOperator<String> change) {
        rewrite(file, permissions, true, bytes -> TextFile.changed(bytes, file, change));
    }

    /** Gives a file this text, whatever it held. */
    public static void replace(Path file, Permissions permissions, Supplier<String> text) {
        rewrite(file, permissions, false, bytes -> text.get().getBytes(UTF_8));
    }

    /** The system's locks belong to a process, so its own threads take turns here. */
    private static synchronized void rewrite(
            Path file, Permissions permissions, boolean reads, UnaryOperator<byte[]> change) {
        try {
            Path real = Files.isSymbolicLink(file) ? file.toRealPath() : file;
            try (LockedTempFile temporary = LockedTempFile.lockedFor(real)) {
                boolean exists = Files.exists(real);
                if (exists) {
                    requireWritable(real);
                }
                byte[] old = exists && reads ? Files.readAllBytes(real) : new byte[0];
                byte[] changed = change.apply(old);
                if (!(exists && reads && permissions == Permissions.KEPT && Arrays.equals(old, changed))) {
                    temporary.becomes(
                            real,
                            changed,
                            exists && permissions == Permissions.KEPT
                                    ? permissionsOf(real)
                                    : permissions == Permissions.PRIVATE_EXECUTABLE ? "rwx------" : "rw-------");
                }
            }
        } catch (IOException e) {
            throw UserError.cannot("write", file, e);
        }
    }

    /** Replacing a file takes only the right to write in its folder, and root has every right. */
    private static void requireWritable(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new FileSystemException(file.toString(), null, "it is not a regular file");
        }
        if (!Files.isWritable(file) || !permissionsOf(file).contains("w")) {
            throw new FileSystemException(file.toString(), null, "it is read-only");
        }
    }

    private static String permissionsOf(Path file) throws IOException {
        return PrivateFile.isPosix(file)
                ? PosixFilePermissions.toString(Files.getPosixFilePermissions(file))
                : "rw-------";
    }
}
