package codexbridge.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The user's {@code config.toml}; every part of it is optional. */
public final class Settings {
    public static final String DEFAULT_LISTEN = "127.0.0.1:5810";

    private static final Shape ROUTE = Shape.of(
            value -> value.isTextual()
                    || (value.isArray()
                            && !value.isEmpty()
                            && value.valueStream().allMatch(JsonNode::isTextual)),
            "\"provider/model\" or a list of them (a route name with a dot needs quotes)");

    private static final Shape SHAPE = Shape.table(Map.of(
            "default_provider", Shape.TEXT,
            "server",
                    Shape.table(Map.of(
                            "listen",
                            Shape.TEXT,
                            "keys",
                            Shape.listOf(Shape.TEXT),
                            "tool_types",
                            Shape.listOf(Shape.TEXT))),
            "routes", Shape.tableOf(ROUTE)));

    private final @Nullable TomlFile file;
    private final JsonNode tree;
    private final Variables variables;

    Settings(Path path, Variables variables) {
        String text = TextFile.read(path);
        this.file = text == null ? null : new TomlFile(path.toString(), text);
        this.tree = file == null ? Json.object() : file.tree();
        this.variables = variables;
        if (file != null) {
            SHAPE.check(file, List.of(), tree);
        }
    }

    /** "" if there is none. */
    public String defaultProvider() {
        return Json.string(tree, "default_provider");
    }

    public String listen() {
        return tree.path("server").path("listen").asText(DEFAULT_LISTEN);
    }

    /** The keys that clients of {@code serve} must show. One without a value is an error, never an open door. */
    public List<String> serverKeys() {
        List<String> keys = new ArrayList<>();
        for (JsonNode written : tree.path("server").path("keys")) {
            Variables.Expansion key = variables.expand(written.asText());
            if (key.unset() != null || key.text().isEmpty()) {
                throw error(
                        List.of("server", "keys"),
                        "a server key is empty. Set " + requireNonNullElse(key.unset(), "it")
                                + ", or take it off the list.");
            }
            keys.add(key.text());
        }
        return keys;
    }

    /** The variable that a client should take its key from; "" if the server has no keys. */
    public String serverKeyVariable() {
        JsonNode first = tree.path("server").path("keys").path(0);
        String variable = Variables.firstIn(first.asText());
        return variable.isEmpty() && first.isTextual() ? "CODEX_BRIDGE_TOKEN" : variable;
    }

    /** The tool types that may reach a provider; null if the user has not limited them. */
    public @Nullable List<String> toolTypes() {
        JsonNode types = tree.path("server").path("tool_types");
        return types.isArray() ? Json.strings(types) : null;
    }

    /** Each route's {@code provider/model} targets in failover order; the routes are in the file's order. */
    Map<String, List<String>> routes() {
        Map<String, List<String>> routes = new LinkedHashMap<>();
        for (Map.Entry<String, JsonNode> route : tree.path("routes").properties()) {
            JsonNode targets = route.getValue();
            routes.put(route.getKey(), targets.isArray() ? Json.strings(targets) : List.of(targets.asText()));
        }
        return routes;
    }

    UserError error(List<String> path, String message) {
        return requireNonNull(file).error(path, message);
    }
}
