package codexbridge.codex;

import codexbridge.files.TextFile;
import codexbridge.provider.Secrets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The start-up files that a shell reads after Codex has blanked its variables, so that a key in them comes back. */
public final class ShellFiles {
    private static final List<String> READ_BY_EVERY_COMMAND = List.of(".bashrc", ".zshenv", ".config/fish/config.fish");
    /** The usual way in which such a file stops when the shell is not interactive. */
    private static final Pattern GUARD = Pattern.compile("\\$-|\\$\\{?PS1\\}?\"? ?]|is-interactive");

    private ShellFiles() {}

    /** The start-up files in which a secret stands before any such guard. */
    public static List<Path> leaking(Path home, Secrets secrets) {
        return READ_BY_EVERY_COMMAND.stream()
                .map(home::resolve)
                .filter(file -> secrets.areIn(GUARD.split(TextFile.readLeniently(file), 2)[0]))
                .toList();
    }
}
