package codexbridge.codex;

import codexbridge.base.UserError;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What the {@code .codex/config.toml} files at and above a folder say. If trusted, they override our profile. */
public record ProjectConfig(List<JsonNode> files) {
    public static ProjectConfig above(List<Path> folders, Path codexHome) {
        List<JsonNode> files = new ArrayList<>();
        for (Path start : folders) {
            for (Path folder = start.toAbsolutePath().normalize(); folder != null; folder = folder.getParent()) {
                Path file = folder.resolve(".codex/config.toml");
                if (Files.exists(file) && !folder.resolve(".codex").equals(codexHome.normalize())) {
                    files.add(read(file));
                }
            }
        }
        return new ProjectConfig(files);
    }

    /** Whether any of the files gives this setting this value. */
    public boolean sets(String key, String value) {
        return files.stream()
                .anyMatch(settings -> value.equals(settings.path(key).textValue()));
    }

    public boolean setsModelOrEffort() {
        return files.stream()
                .anyMatch(settings ->
                        !settings.isObject() || settings.has(CodexConfig.MODEL) || settings.has(CodexConfig.EFFORT));
    }

    /** A file's settings; a missing node if we cannot read it, though Codex might. */
    private static JsonNode read(Path file) {
        try {
            String text = TextFile.readIfSmall(file);
            return text == null ? Json.missing() : new TomlFile(file.toString(), text).tree();
        } catch (UserError unreadable) {
            return Json.missing();
        }
    }
}
