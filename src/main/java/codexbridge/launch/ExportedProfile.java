package codexbridge.launch;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.UserConfig;
import codexbridge.config.Profiles;
import codexbridge.config.Settings;
import codexbridge.destination.ExportGuard;
import codexbridge.files.FileEditor;
import codexbridge.files.JsonFile;
import codexbridge.files.TextFile;
import codexbridge.files.TomlEdit;
import codexbridge.files.TomlFile;
import codexbridge.files.TomlText;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;

/** A lasting Codex profile and catalog that point at {@code serve}. */
public record ExportedProfile(String name, Path profile, Path catalog) {
    private static final String MARK =
            "# Written by codex-bridge profile export. Exporting again keeps what Codex adds here.";
    private static final String CATALOG_MARK = "codex_bridge_export";
    /** The mark of an export whose requests name its provider. */
    private static final int WITH_HEADER = 2;
    /** Tells a later export that it was we who turned goals off. */
    private static final String GOALS_MARK = "codex_bridge_goals_off";

    public static ExportedProfile write(Path codexHome, ModelSelection selection, String baseUrl, Settings ours) {
        String keyVariable = ours.serverKeyVariable();

        String name = nameFor(selection.owner());
        Path profile = CodexConfig.profileFile(codexHome, name);
        Path catalog = CodexProfile.catalogFile(codexHome, name);
        String oldProfile = ours(profile, text -> text.contains(MARK));
        JsonNode oldCatalog = Json.parse(ours(catalog, text -> Json.parse(text).has(CATALOG_MARK)));

        ObjectNode settings = new TomlFile(profile.toString(), oldProfile).tree();
        if (settings.path("model_providers").path(CodexConfig.PROVIDER_ID).has("supports_standalone_web_search")) {
            Json.child(settings.without("suppress_unstable_features_warning"), "features")
                    .remove("standalone_web_search");
        }
        Json.child(settings, "model_providers").remove(CodexConfig.PROVIDER_ID);
        if (oldCatalog.path(GOALS_MARK).asBoolean()
                && !settings.at("/features/goals").asBoolean()) {
            Json.child(settings, "features").remove("goals");
        }
        UserConfig config = new UserConfig(codexHome, "");
        OptionalTools optionalTools = new OptionalTools(() -> List.of(config.settings(), settings));
        boolean withoutGoals = optionalTools.settingsFor(selection.model()).contains(OptionalTools.GOALS);
        Json.merge(
                settings,
                CodexProfile.of(
                        selection,
                        config,
                        optionalTools,
                        name,
                        baseUrl,
                        keyVariable,
                        new TreeSet<>(selection.providers().secrets().variables())));
        Json.child(Json.child(Json.child(settings, "model_providers"), CodexConfig.PROVIDER_ID), "http_headers")
                .put(ExportGuard.HEADER, selection.owner());
        CodexConfig.MEMORY_SWITCHES.forEach(key -> DottedPath.remove(settings, key));
        Json.merge(settings, CodexProfile.memorySettings(ours, config));
        // An effort for /plan would stay behind when the user chooses another in /model.
        Json.merge(settings, CodexProfile.defaults(selection, config, settings).without(CodexConfig.PLAN_EFFORT));
        CodexProfile.hideImageSkill(settings, selection, config);
        FileEditor.replace(
                catalog,
                FileEditor.Permissions.KEPT,
                () -> Json.text(Catalog.of(selection, config, optionalTools)
                                .put(CATALOG_MARK, WITH_HEADER)
                                .put(GOALS_MARK, withoutGoals))
                        + "\n");
        FileEditor.edit(
                profile,
                FileEditor.Permissions.KEPT,
                old -> old.isEmpty()
                        ? MARK + "\n" + TomlText.of(settings)
                        : new TomlEdit(profile.toString(), old).become(settings).text());
        return new ExportedProfile(name, profile, catalog);
    }

    /** The provider of each model in those of the user's exports whose requests do not name it. */
    public static Map<String, String> unmarkedModels(Path codexHome, Profiles profiles) {
        Map<String, String> owners = new HashMap<>();
        for (String provider : profiles.names()) {
            JsonNode catalog = JsonFile.readIfSound(CodexProfile.catalogFile(codexHome, nameFor(provider)));
            if (catalog.path(CATALOG_MARK).asInt(WITH_HEADER) < WITH_HEADER) {
                catalog.path("models")
                        .valueStream()
                        .filter(model -> Json.string(model, "visibility").equals("list"))
                        .forEach(model -> owners.putIfAbsent(Json.string(model, "slug"), provider));
            }
        }
        return owners;
    }

    /** Codex takes no dot in a profile's name, and fails if the user's config has an old [profiles.NAME] of the same name. */
    private static String nameFor(String provider) {
        return "codex-bridge-" + provider.replace('.', '-');
    }

    /** The text of an earlier export, or "" if there is no such file. */
    private static String ours(Path file, Predicate<String> isOurs) {
        String text = TextFile.read(file);
        if (text != null && !isOurs.test(text)) {
            throw new UserError(
                    file
                            + " exists, and is damaged or was not written by codex-bridge. Move it away, or export under another name after `profile add NAME --from PROFILE`.");
        }
        return requireNonNullElse(text, "");
    }
}
