package codexbridge.files;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** Tells which folder a path means, and keeps a folder of records small. */
public final class Folders {
    private static final String GIT_DIR = "gitdir:";

    private Folders() {}

    /** With links resolved, as far as the path exists. */
    public static Path real(Path folder) {
        Path whole = folder.toAbsolutePath();
        try {
            return whole.toRealPath();
        } catch (IOException gone) {
            Path parent = whole.getParent();
            return parent == null
                    ? whole
                    : real(parent).resolve(whole.getFileName()).normalize();
        }
    }

    /** The real path, or for a folder in a git worktree the same place in its repository. */
    public static Path inRepository(Path folder) {
        Path real = real(folder);
        for (Path root = real; root != null; root = root.getParent()) {
            if (Files.exists(root.resolve(".git"))) {
                return repositoryOf(root).resolve(root.relativize(real));
            }
        }
        return real;
    }

    /** A worktree's {@code .git} is a file that leads to a folder with a {@code commondir}. A submodule's leads to one without. */
    private static Path repositoryOf(Path root) {
        try {
            String link = requireNonNullElse(TextFile.readIfSmall(root.resolve(".git")), "");
            Path own = link.startsWith(GIT_DIR)
                    ? root.resolve(link.substring(GIT_DIR.length()).strip())
                    : null;
            String common = own == null ? null : TextFile.readIfSmall(own.resolve("commondir"));
            if (own == null || common == null) {
                return root;
            }
            Path shared = real(own.resolve(common.strip()));
            // A bare repository has no checkout round it, unless it hides in one.
            return String.valueOf(shared.getFileName()).startsWith(".") ? requireNonNull(shared.getParent()) : shared;
        } catch (UserError | InvalidPathException unreadable) {
            return root;
        }
    }

    /** Once a folder has more than {@code most} files, deletes all but the {@code kept} that were written last. */
    public static void keepNewest(Path folder, int most, int kept) {
        File[] files = requireNonNullElse(folder.toFile().listFiles(), new File[0]);
        if (files.length > most) {
            Stream.of(files)
                    .map(file -> Map.entry(file, file.lastModified()))
                    .sorted(Map.Entry.<File, Long>comparingByValue().reversed())
                    .skip(kept)
                    .forEach(old -> old.getKey().delete());
        }
    }
}
