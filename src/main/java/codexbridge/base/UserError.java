package codexbridge.base;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Something that the user can put right. The message says what failed, where, and what to do. */
public final class UserError extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int exitStatus;

    public UserError(String message) {
        this(2, message, null);
    }

    public UserError(int exitStatus, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.exitStatus = exitStatus;
    }

    /** {@code verb} is what could not be done to the file, such as "read". */
    public static UserError cannot(String verb, Path file, IOException cause) {
        String why = cause.getMessage();
        if (cause instanceof AccessDeniedException) {
            why = "permission denied";
        } else if (cause instanceof NoSuchFileException) {
            why = "no such file or folder";
        } else if (cause instanceof FileAlreadyExistsException exists) {
            why = exists.getFile() + " is in the way";
        } else if (cause instanceof FileSystemException failure && failure.getReason() != null) {
            why = failure.getReason();
        }
        return new UserError(
                2, "cannot " + verb + " " + file + ": " + why + ". Check the path and its permissions.", cause);
    }

    public int exitStatus() {
        return exitStatus;
    }
}
