package codexbridge.base;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Paths as people write them. No shell expands the {@code ~} in {@code --log=~/x}, or in a file. */
public final class UserPaths {
    private UserPaths() {}

    public static Path home(Map<String, String> environment) {
        String home = Windows.IS_HERE ? "" : environment.getOrDefault("HOME", "");
        return Path.of(home.isEmpty() ? System.getProperty("user.home") : home);
    }

    public static Path expand(String path, Map<String, String> environment) {
        return Path.of(withHome(path, environment));
    }

    /** Whether this text can be made a path, and an absolute one. */
    public static boolean isAbsolute(String path) {
        return path.indexOf(0) < 0 && new File(path).isAbsolute();
    }

    /** The word with the home folder for a leading {@code ~}; any other word as it is. */
    public static String withHome(String word, Map<String, String> environment) {
        boolean atHome = word.equals("~") || word.startsWith("~/") || word.startsWith("~" + File.separator);
        return atHome ? home(environment) + word.substring(1) : word;
    }

    /** The folders of PATH. Windows spells that name in any case, and may quote a folder; one that is relative is left out there. */
    public static List<String> searchPath(Map<String, String> environment) {
        if (!Windows.IS_HERE) {
            return List.of(environment.getOrDefault("PATH", "").split(":"));
        }
        return environment.entrySet().stream()
                .filter(variable -> variable.getKey().equalsIgnoreCase("PATH"))
                .flatMap(variable ->
                        Stream.of(variable.getValue().replace("\"", "").split(";")))
                .filter(UserPaths::isAbsolute)
                .toList();
    }

    /** The user's {@code CODEX_HOME}, which need not exist yet. */
    public static Path codexHome(Map<String, String> environment) {
        String home = environment.getOrDefault("CODEX_HOME", "");
        return (home.isEmpty() ? home(environment).resolve(".codex") : expand(home, environment)).toAbsolutePath();
    }
}
