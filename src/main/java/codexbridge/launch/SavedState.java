package codexbridge.launch;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Ids;
import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.UserConfig;
import codexbridge.files.FileEditor;
import codexbridge.files.TextFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * {@code state.json}: what Codex saved in earlier temporary profiles, such as trust and theme, and the model last chosen
 * for each provider. Losing it is no reason to stop a launch, so trouble is a warning.
 */
public final class SavedState {
    private static final int VERSION = 1;
    private static final int MOST_USED_MODELS = 20;
    private static final int MOST_SEEN_WARNINGS = 50;

    private final Path file;
    private final Consumer<String> warnings;
    private ObjectNode state;

    public SavedState(Path folder, Consumer<String> warnings) {
        this.file = folder.resolve("state.json");
        this.warnings = warnings;
        this.state = readIfAllowed();
    }

    /** Settings for Codex's profile. */
    ObjectNode codexSettings() {
        return withoutNulls(Json.copy(state.path("codex")));
    }

    /** Has {@code model} and {@code effort}, or is missing. */
    public JsonNode choice(String provider) {
        return state.path("choices").path(provider);
    }

    /** Whether any of these has not been shown lately. From now on they have been. */
    public boolean hasNews(List<String> warnings) {
        List<String> marks = warnings.stream().map(Ids::digest).toList();
        List<String> seen = Json.strings(state.path("seen_warnings"));
        boolean news = !seen.containsAll(marks);
        if (news) {
            update(current -> current.set("seen_warnings", latest(marks, seen, MOST_SEEN_WARNINGS)));
        }
        return news;
    }

    /** So that a default which is set after it holds. */
    public void forgetChoice(String provider) {
        if (!choice(provider).isMissingNode()) {
            update(current -> Json.child(current, "choices").remove(provider));
        }
    }

    /** The folders that were trusted under {@code run}, and that the user's own config does not rule on. */
    public List<String> trustedFolders(UserConfig config) {
        return config.overrule(codexSettings())
                .path("projects")
                .propertyStream()
                .filter(project ->
                        Json.string(project.getValue(), "trust_level").equals("trusted"))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** The models of this provider's list that launches were asked for, the latest first. */
    public List<String> usedModels(String provider) {
        return Json.strings(state.path("used_models").path(provider));
    }

    public void rememberUsedModel(String provider, String id) {
        if (usedModels(provider).indexOf(id) != 0) {
            JsonNode used = latest(List.of(id), usedModels(provider), MOST_USED_MODELS);
            update(current -> Json.child(current, "used_models").set(provider, used));
        }
    }

    /** The Codex to launch. Throws a {@link UserError} if there is none that we support. */
    Codex supportedCodex(Map<String, String> environment, ChildEnvironment child) {
        Codex codex = Codex.find(environment, child, Json.string(state, "checked_codex"));
        if (codex.said() != null) {
            codex.supportedVersion();
            update(current -> current.put("checked_codex", codex.fingerprint()));
        }
        return codex;
    }

    /** Keeps what Codex changed in a profile and nothing else, so that launches side by side do not undo each other. */
    void keepChanges(String provider, JsonNode before, ObjectNode after) {
        update(current -> {
            List<String> choice = List.of(CodexConfig.MODEL, CodexConfig.EFFORT);
            if (choice.stream().anyMatch(key -> !before.path(key).equals(after.path(key)))) {
                Json.child(current, "choices")
                        .putObject(provider)
                        .put("model", Json.string(after, CodexConfig.MODEL))
                        .put("effort", Json.string(after, CodexConfig.EFFORT));
            }
            ObjectNode settings = Json.child(current, "codex");
            applyDifference(before, after, settings);
            settings.remove(choice).remove("model_providers");
        });
    }

    void warn(UserError trouble) {
        warnings.accept(trouble.getMessage() + " Settings made in Codex may not be kept.");
    }

    private static JsonNode latest(List<String> fresh, List<String> older, int most) {
        return Json.array(Lists.union(fresh, older).stream().limit(most).toList());
    }

    /** TOML has no null, so one in a damaged file would keep Codex from starting. */
    private static ObjectNode withoutNulls(ObjectNode table) {
        table.removeIf(value ->
                value.isNull() || (value.isArray() && value.valueStream().anyMatch(JsonNode::isNull)));
        table.forEach(value -> {
            if (value instanceof ObjectNode inner) {
                withoutNulls(inner);
            }
        });
        return table;
    }

    private static void applyDifference(JsonNode before, JsonNode after, ObjectNode target) {
        before.propertyStream()
                .map(Map.Entry::getKey)
                .filter(key -> !after.has(key))
                .forEach(target::remove);
        for (Map.Entry<String, JsonNode> setting : after.properties()) {
            JsonNode old = before.path(setting.getKey());
            if (setting.getValue().equals(old)) {
                continue;
            }
            if (setting.getValue().isObject()) {
                applyDifference(old, setting.getValue(), Json.child(target, setting.getKey()));
            } else {
                target.set(setting.getKey(), setting.getValue());
            }
        }
    }

    private void update(Consumer<ObjectNode> change) {
        try {
            FileEditor.replace(file, FileEditor.Permissions.KEPT, () -> {
                state = read();
                change.accept(state);
                return Json.text(state) + "\n";
            });
        } catch (UserError e) {
            warn(e);
        }
    }

    /** One that may not be read is left as it is, and the launch goes on without it. */
    private ObjectNode readIfAllowed() {
        try {
            return read();
        } catch (UserError e) {
            if (!(e.getCause() instanceof IOException)) {
                throw e;
            }
            warn(e);
            return Json.object().put("version", VERSION);
        }
    }

    private JsonNode parsed() {
        try {
            return Json.parse(requireNonNullElse(TextFile.readIfSmall(file), ""));
        } catch (UserError e) {
            if (e.getCause() instanceof IOException) {
                throw e;
            }
            return Json.missing();
        }
    }

    private ObjectNode read() {
        // Asked first, or a file that another launch makes meanwhile would be taken for a broken one.
        boolean exists = Files.exists(file, LinkOption.NOFOLLOW_LINKS);
        if (parsed() instanceof ObjectNode saved) {
            if (saved.path("version").asInt() > VERSION) {
                throw new UserError(file + " is from a newer codex-bridge. Upgrade, or move the file away.");
            }
            return saved;
        }
        Path aside = file.resolveSibling("state.json.broken");
        if (exists && file.toFile().renameTo(aside.toFile())) {
            warnings.accept(file + " cannot be read as a JSON object. It was moved to " + aside
                    + ", and Codex will ask about trust again.");
        }
        return Json.object().put("version", VERSION);
    }
}
