package codexbridge.launch;

import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.files.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What the {@code .codex/config.toml} files at and above a folder say of the model. If trusted, they override our profile. */
record ProjectConfig(Set<String> models, boolean setsModelOrEffort) {
    static ProjectConfig above(List<Path> folders, Path codexHome) {
        Set<String> models = new HashSet<>();
        boolean sets = false;
        for (Path start : folders) {
            for (Path folder = start.toAbsolutePath().normalize(); folder != null; folder = folder.getParent()) {
                Path file = folder.resolve(".codex/config.toml");
                if (Files.exists(file) && !folder.resolve(".codex").equals(codexHome.normalize())) {
                    JsonNode settings = read(file);
                    models.add(Json.string(settings, CodexProfile.MODEL));
                    sets |= !settings.isObject()
                            || settings.has(CodexProfile.MODEL)
                            || settings.has(CodexProfile.EFFORT);
                }
            }
        }
        return new ProjectConfig(models, sets);
    }

    /** A missing node for a file that we cannot read, though Codex might. */
    private static JsonNode read(Path file) {
        try {
            String text = TextFile.readIfSmall(file);
            return text == null ? Json.missing() : new TomlFile(file.toString(), text).tree();
        } catch (UserError unreadable) {
            return Json.missing();
        }
    }
}
