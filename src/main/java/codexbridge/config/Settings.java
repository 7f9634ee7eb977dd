package codexbridge.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import codexbridge.files.TextFile;
import codexbridge.files.TomlEdit;
import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.provider.Effort;
import codexbridge.provider.Secrets;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The user's {@code config.toml}; every part of it is optional. */
public final class Settings {
    public static final String DEFAULT_LISTEN = "127.0.0.1:5810";

    private static final ValueShape ROUTE = ValueShape.of(
            value -> value.isTextual()
                    || (value.isArray()
                            && !value.isEmpty()
                            && value.valueStream().allMatch(JsonNode::isTextual)),
            "\"provider/model\" or a list of them (a route name with a dot needs quotes)");

    static final ValueShape NAMES = ValueShape.of(
            value ->
                    value.isTextual() || (value.isArray() && value.valueStream().allMatch(JsonNode::isTextual)),
            "a list such as [\"deepseek\"]");

    private record ServerKeys(
            String listen, List<String> keys, @Nullable List<String> toolTypes) {}

    /**
     * What a command uses unless it is told otherwise; any may be empty.
     *
     * @param model of that provider, as is {@code effort}
     * @param more the further providers of a command that names none
     */
    public record Defaults(String provider, String model, String effort, List<String> more, List<String> fallback) {
        public static final Defaults NONE = new Defaults("", "", "", List.of(), List.of());

        static final String FALLBACK = "fallback";

        private static final String PROVIDER = "default_provider";
        private static final String MODEL = "default_model";
        private static final String EFFORT = "default_effort";
        private static final String MORE = "more_providers";

        static TomlEdit withEffort(TomlEdit file, String effort) {
            return effort.isEmpty()
                    ? file.remove(EFFORT)
                    : file.merge(Json.object().put(EFFORT, effort));
        }

        private static Defaults read(Table table) {
            return new Defaults(
                    table.text(PROVIDER),
                    table.text(MODEL),
                    table.get(EFFORT, ValueShape.oneOf(Effort.LADDER)).asText(),
                    table.texts(MORE),
                    namesIn(table.get(FALLBACK, NAMES)));
        }

        TomlEdit writtenInto(TomlEdit file) {
            ObjectNode keys = Json.object()
                    .put(PROVIDER, provider)
                    .put(MODEL, model)
                    .put(EFFORT, effort)
                    .<ObjectNode>set(MORE, Json.array(more))
                    .set(FALLBACK, Json.array(fallback));
            for (Map.Entry<String, JsonNode> key : keys.properties()) {
                if (key.getValue().isEmpty() && key.getValue().asText().isEmpty()) {
                    file.remove(key.getKey());
                } else {
                    file.merge(Json.object(key.getKey(), key.getValue()));
                }
            }
            return file;
        }
    }

    private record Keys(
            Defaults defaults,
            boolean keepsUsage,
            boolean allowsMemories,
            List<FolderTie> ties,
            JsonNode search,
            JsonNode vision,
            ServerKeys server,
            Map<String, List<String>> routes,
            double budget) {}

    private final @Nullable TomlFile file;
    private final Keys keys;
    private final Variables variables;

    Settings(Path path, Variables variables, Consumer<String> warnings) {
        String text = TextFile.read(path);
        this.file = text == null ? null : new TomlFile(path.toString(), text);
        this.keys = file == null
                ? Table.read(Json.object(), table -> read(table, variables))
                : Table.read(file, table -> {
                    Keys read = read(table, variables);
                    table.strays(List.of("routes"), Set.of("usage", "server", "search", "vision", "folders"))
                            .forEach(warning -> warnings.accept(path + ": " + warning));
                    return read;
                });
        this.variables = variables;
    }

    private static Keys read(Table table, Variables variables) {
        return new Keys(
                Defaults.read(table),
                table.flag("usage", true),
                table.flag("memories", false),
                List.copyOf(table.each(
                                FolderTie.TABLE,
                                (folders, path) -> FolderTie.read(folders, path, variables.environment()))
                        .values()),
                table.get(
                        "search",
                        ValueShape.of(
                                value -> value.isBoolean() || !JsonStrings.isBlank(value),
                                "the name of a service in quotes, or true for the provider's own")),
                table.get(
                        "vision",
                        ValueShape.of(
                                value -> value.isBoolean()
                                        ? !value.asBoolean()
                                        : value.isTextual() && !JsonStrings.isBlank(value),
                                "\"provider/model\" in quotes, or false")),
                table.table("server", Settings::server),
                table.each("routes", (routes, name) -> namesIn(routes.get(name, ROUTE))),
                table.get(
                                "budget",
                                ValueShape.of(
                                        value -> value.isNumber() && value.doubleValue() > 0,
                                        "an amount of US dollars above 0, without quotes"))
                        .asDouble(Double.POSITIVE_INFINITY));
    }

    /** One name, or a list of them. */
    static List<String> namesIn(JsonNode value) {
        return value.isTextual() ? List.of(value.asText()) : Json.strings(value);
    }

    private static ServerKeys server(Table table) {
        List<String> toolTypes = table.texts("tool_types");
        return new ServerKeys(
                table.get("listen", ValueShape.TEXT).asText(DEFAULT_LISTEN),
                table.texts("keys"),
                table.has("tool_types") ? toolTypes : null);
    }

    public Defaults defaults() {
        return keys.defaults();
    }

    /** The {@code search} setting, in the words that {@link SearchLoader} takes. */
    String search() {
        JsonNode search = keys.search();
        return search.isTextual() ? search.asText() : search.asBoolean() ? SearchLoader.OWN : SearchLoader.OFF;
    }

    /** The {@code vision} setting, in the words that {@link VisionLoader} takes. */
    String vision() {
        return keys.vision().isTextual() ? keys.vision().asText() : VisionLoader.OFF;
    }

    public boolean keepsUsage() {
        return keys.keepsUsage();
    }

    /** What a launch may cost, in US dollars; infinite for no limit. */
    public double budget() {
        return keys.budget();
    }

    /** Whether Codex may read other conversations for its memories, and remember ours. */
    public boolean allowsMemories() {
        return keys.allowsMemories();
    }

    List<FolderTie> ties() {
        return keys.ties();
    }

    public String listen() {
        return keys.server().listen();
    }

    /** The keys that clients of {@code serve} must show. One without a value is an error, never an open door. */
    public List<String> serverKeys() {
        List<String> filled = new ArrayList<>();
        for (String written : keys.server().keys()) {
            Variables.Expansion key = variables.expand(written);
            if (key.unset() != null || key.text().isEmpty()) {
                throw error(
                        List.of("server", "keys"),
                        "a server key is empty. Set " + requireNonNullElse(key.unset(), "it")
                                + ", or take it off the list.");
            }
            filled.add(key.text());
        }
        return filled;
    }

    /** The server's keys, as far as they are set. */
    public Secrets secrets() {
        SecretFinder secrets = new SecretFinder();
        keys.server().keys().forEach(written -> secrets.secret(variables.expand(written)));
        return secrets.found();
    }

    /** The variable that a client should take its key from; "" if the server has no keys. */
    public String serverKeyVariable() {
        return keys.server().keys().stream()
                .findFirst()
                .map(Variables::firstIn)
                .map(variable -> variable.isEmpty() ? "CODEX_BRIDGE_TOKEN" : variable)
                .orElse("");
    }

    /** The tool types that may reach a provider; null if the user has not limited them. */
    public @Nullable List<String> toolTypes() {
        return keys.server().toolTypes();
    }

    /** Each route's {@code provider/model} targets in failover order; the routes are in the file's order. */
    public Map<String, List<String>> routes() {
        return keys.routes();
    }

    UserError error(List<String> path, String message) {
        return requireNonNull(file).error(path, message);
    }
}
