package codexbridge.config;

import codexbridge.base.Lists;
import codexbridge.base.UserPaths;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * One {@code [folders."PATH"]} table: the providers of a folder and of all below it.
 *
 * @param written the path as the file has it
 * @param providers the default first; search services may be among them
 * @param model of the first, as is {@code effort}; either may be ""
 * @param only whether nothing else may be reached
 */
public record FolderTie(
        String written,
        Path folder,
        List<String> providers,
        String model,
        String effort,
        boolean only,
        List<String> fallback) {
    static final String TABLE = "folders";
    private static final ValueShape NAMES = ValueShape.of(
            value -> value.isArray() && !value.isEmpty() && value.valueStream().allMatch(JsonNode::isTextual),
            "a list of providers, such as [\"ollama\"]");

    static FolderTie read(Table folders, String written, Map<String, String> environment) {
        folders.get(
                written,
                ValueShape.of(
                        table -> UserPaths.isAbsolute(UserPaths.withHome(written, environment))
                                && table.has("providers"),
                        "a table that is named by a folder's whole path, and has providers = [\"NAME\"]"));
        return folders.table(
                written,
                table -> new FolderTie(
                        written,
                        UserPaths.expand(written, environment),
                        Json.strings(table.get("providers", NAMES)),
                        table.text("model"),
                        table.get("effort", ValueShape.oneOf(Effort.LADDER)).asText(),
                        table.flag("only", false),
                        Settings.namesIn(table.get(Settings.Defaults.FALLBACK, Settings.NAMES))));
    }

    /** The table's keys, less those that say nothing. */
    ObjectNode settings() {
        ObjectNode keys = Json.object("providers", Json.array(providers))
                .put("model", model)
                .put("effort", effort)
                .put("only", only)
                .set(Settings.Defaults.FALLBACK, Json.array(fallback));
        return keys.removeIf(value ->
                value.equals(Json.array()) || value.equals(BooleanNode.FALSE) || value.equals(TextNode.valueOf("")));
    }

    /** With the providers under their own names, whatever alias or letter case was written. */
    FolderTie resolved(Profiles profiles) {
        return new FolderTie(
                written,
                folder,
                providers.stream()
                        .map(word -> profiles.named(word).orElse(word))
                        .toList(),
                model,
                effort,
                only,
                fallback.stream()
                        .map(word -> profiles.named(Routing.prefixOf(word))
                                .map(name -> word.replaceFirst("^[^/]*", name))
                                .orElse(word))
                        .toList());
    }

    public Settings.Defaults defaults() {
        return new Settings.Defaults(providers.get(0), model, effort, providers.subList(1, providers.size()), fallback);
    }

    /** All that it names, those of its fallback too. */
    public List<String> reachable() {
        return Lists.union(providers, fallback.stream().map(Routing::prefixOf).toList());
    }

    public boolean allows(String provider) {
        return !only || reachable().contains(provider);
    }

    /** Why {@code what} is not reached, and what to do. */
    public String refusalOf(String what) {
        return folder + " is tied to " + String.join(" and ", reachable()) + " only, so nothing of it goes to " + what
                + ". `codex-bridge use --here` in that folder changes this.";
    }
}
