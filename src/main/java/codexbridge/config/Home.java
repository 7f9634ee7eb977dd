package codexbridge.config;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The folder with the user's settings, and the environment that they are read in. */
public final class Home {
    private final Map<String, String> environment;
    private final Path folder;
    private final Variables variables;
    private @Nullable Settings settings;

    public Home(Map<String, String> environment, Path workingFolder) {
        this.environment = environment;
        this.folder = workingFolder.resolve(locate(environment));
        this.variables = new Variables(environment, List.of(folder.resolve(".env"), workingFolder.resolve(".env")));
    }

    private static Path locate(Map<String, String> environment) {
        String own = environment.getOrDefault("CODEX_BRIDGE_HOME", "");
        if (!own.isEmpty()) {
            return Path.of(own);
        }
        String base = environment.getOrDefault(isWindows() ? "APPDATA" : "XDG_CONFIG_HOME", "");
        return (base.isEmpty() ? userHome(environment).resolve(".config") : Path.of(base)).resolve("codex-bridge");
    }

    public static boolean isWindows() {
        return File.separatorChar == '\\';
    }

    public static Path userHome(Map<String, String> environment) {
        String home = isWindows() ? "" : environment.getOrDefault("HOME", "");
        return Path.of(home.isEmpty() ? System.getProperty("user.home") : home);
    }

    public Map<String, String> environment() {
        return environment;
    }

    public Path folder() {
        return folder;
    }

    public Profiles profiles() {
        return new Profiles(folder.resolve("profiles"), variables);
    }

    public synchronized Settings settings() {
        if (settings == null) {
            settings = new Settings(folder.resolve("config.toml"), variables);
        }
        return settings;
    }
}
