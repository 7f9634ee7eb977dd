package codexbridge.config;

import codexbridge.base.UserError;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The ties and keys as the user's files have them now, since an adapter may run for days. */
public final class CurrentSettings {
    private final Home home;
    private final Path codexHome;
    private FolderTies ties;
    private String tiesVersion = "";
    private Map<String, String> keys = Map.of();
    private String keysVersion = "";

    public CurrentSettings(Home home, Path codexHome) {
        this.home = home;
        this.codexHome = codexHome;
        this.ties = home.ties();
    }

    /** While config.toml is broken, the last ones hold. */
    public synchronized FolderTies ties() {
        String version = versionOf(home.settingsFile());
        try {
            ties = version.equals(tiesVersion) ? ties : home.afresh().ties();
        } catch (UserError ignored) {
            // The next command reports it.
        }
        tiesVersion = version;
        return ties;
    }

    /** As {@link KnownKeys#in}, and those that have been replaced since, which a history may still hold. */
    public synchronized Map<String, String> keys() {
        String version = versionOf(
                home.keyFile(),
                home.projectKeyFile(),
                home.folder().resolve("profiles"),
                codexHome.resolve("auth.json"),
                codexHome.resolve(".env"));
        if (!version.equals(keysVersion)) {
            Map<String, String> all = new HashMap<>(KnownKeys.in(home.afresh(), codexHome));
            all.putAll(keys);
            keys = Map.copyOf(all);
            keysVersion = version;
        }
        return keys;
    }

    private static String versionOf(Path... files) {
        StringBuilder version = new StringBuilder();
        for (Path file : files) {
            version.append(file.toFile().lastModified())
                    .append(' ')
                    .append(file.toFile().length())
                    .append(' ');
        }
        return version.toString();
    }
}
