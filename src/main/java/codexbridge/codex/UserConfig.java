package codexbridge.codex;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import codexbridge.files.Folders;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The user's own {@code config.toml} of Codex's and the profile that they name, which we only read. What these say beats anything that we have saved. */
public final class UserConfig {
    private static final String PROJECTS = "projects";

    private final Path codexHome;
    private final Path file;
    private final String text;

    private final String profileName;
    private final ObjectNode profile;

    /** {@code profileName} may be "". */
    public UserConfig(Path codexHome, String profileName) {
        this.profile = profileName.isEmpty()
                ? Json.object()
                : read(CodexConfig.profileFile(codexHome, profileName), profileName);
        this.profileName = profileName;
        this.codexHome = codexHome;
        this.file = codexHome.resolve("config.toml");
        this.text = requireNonNullElse(TextFile.read(file), "");
    }

    /** Codex would go on without a profile that is not there, and so without its sandbox. */
    private static ObjectNode read(Path profileFile, String name) {
        String settings = TextFile.read(profileFile);
        if (settings == null) {
            throw new UserError("you have no Codex profile \"" + name + "\": " + profileFile
                    + " does not exist. To choose a provider, use --provider.");
        }
        return new TomlFile(profileFile.toString(), settings).tree().without(List.of("model_providers", "profile"));
    }

    public Path codexHome() {
        return codexHome;
    }

    /** "" for none. */
    public String profileName() {
        return profileName;
    }

    /** The settings of the named profile. Ours go over them, and so replace its provider and model. */
    public ObjectNode profile() {
        return profile;
    }

    /** The effort that the named profile sets, or "". */
    public String profileEffort() {
        return Json.string(profile, CodexConfig.EFFORT);
    }

    /** Whether the named profile sends Codex to a provider of the user's own choice. */
    public boolean profileSetsProvider() {
        return profile.has("model_provider") || profile.has("openai_base_url");
    }

    /** The value at this dotted path, or a missing node. The key's name alone spares most launches the parsing. */
    public JsonNode get(String path) {
        return DottedPath.get(text.contains(path.substring(path.lastIndexOf('.') + 1)) ? settings() : profile, path);
    }

    /** The config with the named profile over it; a missing node if it is broken, which Codex reports. */
    public JsonNode settings() {
        try {
            return Json.merge(new TomlFile(file.toString(), text).tree(), profile);
        } catch (UserError unreadable) {
            return Json.missing();
        }
    }

    /** The saved settings that this file does not decide. Codex would let a profile override it. */
    public ObjectNode overrule(ObjectNode saved) {
        if (saved.isEmpty()) {
            return saved;
        }
        JsonNode own = settings();
        if (own.isMissingNode()) {
            // If Codex can read more than we can, no saved setting may get past it.
            return Json.object();
        }
        if (saved.path(PROJECTS) instanceof ObjectNode projects) {
            own.path(PROJECTS)
                    .propertyStream()
                    .filter(project ->
                            Json.string(project.getValue(), "trust_level").equals("untrusted"))
                    .forEach(project ->
                            projects.properties().removeIf(trusted -> covers(project.getKey(), trusted.getKey())));
        }
        removeDecided(saved, own);
        return saved;
    }

    private static void removeDecided(ObjectNode saved, JsonNode own) {
        for (Map.Entry<String, JsonNode> setting : own.properties()) {
            if (saved.get(setting.getKey()) instanceof ObjectNode table
                    && setting.getValue().isObject()) {
                removeDecided(table, setting.getValue());
            } else {
                saved.remove(setting.getKey());
            }
        }
    }

    /** A verdict on a folder holds under any spelling of its path, and on a repository for all folders in it. */
    private static boolean covers(String judged, String other) {
        try {
            Path folder = Folders.real(Path.of(judged));
            Path inner = Folders.real(Path.of(other));
            return inner.equals(folder) || (inner.startsWith(folder) && Files.exists(folder.resolve(".git")));
        } catch (InvalidPathException notAPath) {
            return false;
        }
    }
}
