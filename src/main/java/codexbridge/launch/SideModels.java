package codexbridge.launch;

import codexbridge.base.Printable;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.UserConfig;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The models that the user's Codex config names for reviews, sub-agents and memories. Each is kept if the launch can serve it. */
record SideModels(ModelSelection selection, Map<String, String> named) {
    static SideModels of(ModelSelection selection, UserConfig config) {
        Map<String, String> named = new LinkedHashMap<>();
        CodexConfig.SIDE_MODELS.stream()
                .filter(key -> config.get(key).isTextual())
                .forEach(key -> named.put(key, config.get(key).asText()));
        return new SideModels(selection, named);
    }

    ObjectNode settings() {
        ObjectNode settings = Json.object();
        CodexConfig.MEMORY_MODELS.forEach(key -> DottedPath.set(settings, key, TextNode.valueOf(selection.name())));
        named.forEach((key, name) ->
                DottedPath.set(settings, key, TextNode.valueOf(isServed(name) ? name : selection.name())));
        return settings;
    }

    List<String> kept() {
        return named.values().stream().filter(this::isServed).distinct().toList();
    }

    /** A sentence on each that the launch's model replaces. */
    List<String> replacements() {
        return named.entrySet().stream()
                .filter(setting -> !isServed(setting.getValue()))
                .map(setting -> setting.getKey() + " in Codex's config is " + Printable.of(setting.getValue())
                        + ", which no provider of this launch is known to have, so " + selection.name()
                        + " takes its place. A route can lead that name to another model.")
                .toList();
    }

    private boolean isServed(String name) {
        Routing providers = selection.providers();
        return providers.resolve(name).stream()
                .anyMatch(model -> model.profile().problem() == null
                        && (!providers.isUnforeseen(name) || model.listed().isPresent()));
    }
}
