package codexbridge.config;

import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.base.Windows;
import codexbridge.files.DotEnv;
import codexbridge.files.FileEditor;
import codexbridge.files.TomlEdit;
import codexbridge.json.Json;
import codexbridge.provider.Routing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The folder with the user's settings, and the environment that they are read in. */
public final class Home {
    private final Map<String, String> environment;
    private final Path folder;
    private final Path workingFolder;
    /** Where Codex is to work, which decides the tie that applies. */
    private final Path projectFolder;

    private final Map<String, String> typed;
    private final Variables variables;
    private final Set<String> warnings = new ConcurrentSkipListSet<>();
    private @Nullable Settings settings;

    public Home(Map<String, String> environment, Path workingFolder) {
        this(environment, workingFolder, workingFolder, Map.of());
    }

    private Home(Map<String, String> environment, Path workingFolder, Path projectFolder, Map<String, String> typed) {
        this.projectFolder = projectFolder;
        this.workingFolder = workingFolder;
        this.typed = typed;
        this.environment = environment;
        this.folder = workingFolder.resolve(locate(environment));
        this.variables = new Variables(environment, typed, List.of(keyFile(), projectKeyFile()));
    }

    private static Path locate(Map<String, String> environment) {
        String own = environment.getOrDefault("CODEX_BRIDGE_HOME", "");
        if (!own.isEmpty()) {
            return UserPaths.expand(own, environment);
        }
        String base = environment.getOrDefault(Windows.IS_HERE ? "APPDATA" : "XDG_CONFIG_HOME", "");
        return (base.isEmpty() ? UserPaths.home(environment).resolve(".config") : UserPaths.expand(base, environment))
                .resolve("codex-bridge");
    }

    public Map<String, String> environment() {
        return environment;
    }

    /** With the proxies and certificate authorities that our {@code .env} and Codex's name. No other program gets these. */
    public Map<String, String> networkEnvironment() {
        return NetworkVariables.addedTo(
                environment, keyFile(), UserPaths.codexHome(environment).resolve(".env"));
    }

    public Path folder() {
        return folder;
    }

    public Path keyFile() {
        return folder.resolve(".env");
    }

    /** A sentence on each of these providers that takes its key from the project's {@code .env}, which the user may never have read. */
    public List<String> keysFromProject(Routing providers) {
        return providers
                .all()
                .filter(profile -> !projectKeyFile().equals(keyFile())
                        && profile.credentials().hasKey()
                        && profile.credentials().keyOrigin().endsWith(" " + projectKeyFile()))
                .map(profile -> "the key of " + profile.name() + " is "
                        + profile.credentials().keyOrigin() + ".")
                .distinct()
                .toList();
    }

    Path projectKeyFile() {
        return workingFolder.resolve(".env");
    }

    public Path settingsFile() {
        return folder.resolve("config.toml");
    }

    /** This home as it would be with that key, which neither a file nor any other program gets. */
    public Home withKey(String variable, String key) {
        Map<String, String> more = new HashMap<>(typed);
        more.put(variable, key);
        return new Home(environment, workingFolder, projectFolder, more);
    }

    /** With the files as they are now. */
    public Home afresh() {
        return new Home(environment, workingFolder, projectFolder, typed);
    }

    /** For a Codex that is told to work in this folder, which may be relative. */
    public Home workingIn(Path project) {
        return new Home(environment, workingFolder, workingFolder.resolve(project), typed);
    }

    public Path projectFolder() {
        return projectFolder;
    }

    public FolderTies ties() {
        return new FolderTies(
                settings().ties().stream().map(tie -> tie.resolved(profiles())).toList());
    }

    /** The tie that holds for the project's folder. */
    public Optional<FolderTie> tie() {
        return ties().of(projectFolder);
    }

    /** What a command uses that names no provider: the folder's, else the user's own. */
    public Settings.Defaults defaults() {
        return tie().map(tie -> {
                    Settings.Defaults usual = usualDefaultsOf(tie.providers().get(0));
                    return new Settings.Defaults(
                            tie.providers().get(0),
                            tie.model().isEmpty() ? usual.model() : tie.model(),
                            tie.model().isEmpty() && tie.effort().isEmpty() ? usual.effort() : tie.effort(),
                            tie.defaults().more(),
                            tie.fallback());
                })
                .orElseGet(settings()::defaults);
    }

    /** The defaults that hold for this provider's model and effort, wherever it is named. */
    public Settings.Defaults defaultsOf(String provider) {
        return tie().filter(tie -> tie.providers().get(0).equals(provider)).isPresent()
                ? defaults()
                : usualDefaultsOf(provider);
    }

    /**
     * The fallback of a launch with these providers, by the first. The user's own goes with their default provider, if they have one, and
     * a tied folder has only its own.
     */
    public List<String> fallbackOf(Routing providers) {
        String provider = providers.active().stream().findFirst().orElse("");
        Settings.Defaults usual = settings().defaults();
        return tie().isEmpty() && usual.provider().isEmpty()
                ? usual.fallback()
                : tie().map(tie -> tie.providers().get(0).equals(provider) ? tie.fallback() : List.<String>of())
                        .orElseGet(() -> usualDefaultsOf(provider).fallback());
    }

    private Settings.Defaults usualDefaultsOf(String provider) {
        String written = settings().defaults().provider();
        return !written.isEmpty()
                        && (written.equals(provider)
                                || profiles().named(written).equals(Optional.of(provider)))
                ? settings().defaults()
                : Settings.Defaults.NONE;
    }

    /** What is valid but likely a mistake in the flags and files that have been read so far. */
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Adds to the {@link #warnings}. */
    public void warn(String sentence) {
        warnings.add(sentence);
    }

    public void saveKey(String variable, String key) {
        saving(() -> DotEnv.set(keyFile(), variable, key));
    }

    /** Removes a stored key, and returns whether there was one. */
    public boolean removeKey(String variable) {
        boolean isThere = DotEnv.ofOurs(keyFile()).has(variable);
        if (isThere) {
            saving(() -> DotEnv.set(keyFile(), variable, null));
        }
        return isThere;
    }

    public void saveDefaults(Settings.Defaults defaults) {
        editSettings(defaults::writtenInto);
    }

    /** Changes that one key, so that a provider which another command has just saved stays. */
    public void saveDefaultEffort(String effort) {
        editSettings(file -> Settings.Defaults.withEffort(file, effort));
    }

    /** Puts {@code tie} in the place of any that the project's folder has; null only removes those. */
    public void saveTie(@Nullable FolderTie tie) {
        editSettings(file -> {
            for (FolderTie old : afresh().ties().at(projectFolder)) {
                if (tie == null || !old.written().equals(tie.written())) {
                    file.remove(FolderTie.TABLE, old.written());
                } else {
                    old.settings()
                            .without(tie.settings()
                                    .propertyStream()
                                    .map(Map.Entry::getKey)
                                    .toList())
                            .fieldNames()
                            .forEachRemaining(key -> file.remove(FolderTie.TABLE, old.written(), key));
                }
            }
            return tie == null
                    ? file
                    : file.merge(Json.object(FolderTie.TABLE, Json.object(tie.written(), tie.settings())));
        });
    }

    private void editSettings(UnaryOperator<TomlEdit> change) {
        saving(() -> FileEditor.edit(
                settingsFile(),
                FileEditor.Permissions.KEPT,
                text -> change.apply(new TomlEdit(settingsFile().toString(), text))
                        .text()));
    }

    private static void saving(Runnable write) {
        try {
            write.run();
        } catch (UserError failure) {
            throw failure.getCause() instanceof IOException
                    ? new UserError(
                            2,
                            failure.getMessage() + " Or set CODEX_BRIDGE_HOME to a folder that you can write.",
                            failure)
                    : failure;
        }
    }

    public Profiles profiles() {
        return new Profiles(folder.resolve("profiles"), variables, warnings::add);
    }

    public synchronized Settings settings() {
        if (settings == null) {
            settings = new Settings(settingsFile(), variables, warnings::add);
        }
        return settings;
    }
}
