package codexbridge.codex;

import codexbridge.base.UserError;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What the {@code .codex} folders at and above a folder say. If trusted, they override our profile.
 *
 * @param homes those folders
 * @param files their {@code config.toml}s; a missing node for one that we cannot read, though Codex might
 */
public record ProjectConfig(List<Path> homes, List<JsonNode> files) {
    private static final int DEEPEST_AGENTS = 8;

    public static ProjectConfig above(List<Path> folders, Path codexHome) {
        List<Path> homes = folders.stream()
                .flatMap(start -> Stream.iterate(start.toAbsolutePath().normalize(), Objects::nonNull, Path::getParent))
                .map(folder -> folder.resolve(".codex"))
                .filter(home -> Files.isDirectory(home) && !home.equals(codexHome.normalize()))
                .toList();
        return new ProjectConfig(
                homes,
                homes.stream()
                        .map(home -> home.resolve("config.toml"))
                        .filter(Files::exists)
                        .map(ProjectConfig::read)
                        .toList());
    }

    /** Whether any of the files gives this setting this value. */
    public boolean sets(String key, String value) {
        return files.stream()
                .anyMatch(settings -> value.equals(DottedPath.get(settings, key).textValue()));
    }

    public boolean setsModelOrEffort() {
        return files.stream()
                .anyMatch(settings ->
                        !settings.isObject() || settings.has(CodexConfig.MODEL) || settings.has(CodexConfig.EFFORT));
    }

    /** Whether it names this model for all sub-agents, or for an agent that it defines. */
    public boolean setsAgentModel(String model) {
        return sets(CodexConfig.AGENT_MODEL, model)
                || homes.stream()
                        .flatMap(ProjectConfig::agentFiles)
                        .anyMatch(file -> model.equals(Json.string(read(file), CodexConfig.MODEL)));
    }

    private static Stream<Path> agentFiles(Path home) {
        List<Path> files = new ArrayList<>();
        try {
            read(home.resolve("config.toml"))
                    .path("agents")
                    .findValuesAsText("config_file")
                    .forEach(file -> files.add(home.resolve(file)));
            try (Stream<Path> found =
                    Files.walk(home.resolve("agents"), DEEPEST_AGENTS, FileVisitOption.FOLLOW_LINKS)) {
                found.filter(file -> file.toString().endsWith(".toml")).forEach(files::add);
            }
        } catch (IOException | UncheckedIOException | InvalidPathException ignored) {
            // Codex finds no more either.
        }
        return files.stream();
    }

    private static JsonNode read(Path file) {
        try {
            String text = TextFile.readIfSmall(file);
            return text == null ? Json.missing() : new TomlFile(file.toString(), text).tree();
        } catch (UserError unreadable) {
            return Json.missing();
        }
    }
}
