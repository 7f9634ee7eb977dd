package codexbridge.config;

import codexbridge.base.UserError;
import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import codexbridge.provider.Credentials;
import codexbridge.provider.Effort;
import codexbridge.provider.KeySource;
import codexbridge.provider.Profile;
import codexbridge.provider.Protocol;
import codexbridge.provider.SecretNames;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The keys at the top of a profile. Reading them fills in variables, and notes the first thing that keeps the provider
 * from being used. docs/configuration.md says what each means.
 */
final class ProfileKeys {
    private static final ValueShape THINKING =
            (file, path, value) -> (value.asText().contains("$")
                            ? ValueShape.TEXT
                            : ValueShape.oneOf(List.of("enabled", "disabled")))
                    .check(file, path, value);
    private static final ValueShape SECONDS = ValueShape.of(
            value -> value.isNumber() && value.doubleValue() >= 0.001 && value.doubleValue() <= 86_400,
            "a number of seconds above 0, at most 86400, without quotes");

    private static final ValueShape SECONDS_OR_NONE = ValueShape.of(
            value -> value.isNumber() && value.doubleValue() >= 0 && value.doubleValue() <= 86_400,
            "a number of seconds from 0 to 86400, without quotes");

    private static final ValueShape REQUEST = ValueShape.of(
            value -> value.asText().matches("(GET|POST) /[\\w/.?=-]*(\\{model})?"), "a request such as \"GET /props\"");
    private static final ValueShape PATHS = ValueShape.listOf(
            ValueShape.of(value -> value.asText().matches("/[\\w/.?=&-]*"), "a list of paths such as \"/models\""));
    private static final ValueShape COMMAND = ValueShape.of(
            value -> value.isArray()
                    && !value.path(0).asText().isBlank()
                    && value.valueStream()
                            .allMatch(word -> word.isTextual() && word.asText().indexOf(0) < 0),
            "a list of a program and its arguments, such as [\"pass\", \"show\", \"my-key\"]; no shell reads it");
    private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    static final ValueShape HEADER =
            ValueShape.of(value -> HEADER_NAME.matcher(value.asText()).matches(), "the name of a header");
    private static final Pattern HEADER_VALUE = Pattern.compile("[\\t\\x20-\\x7E]*");

    private static final Set<String> REQUEST_FIELDS = Set.of("model", "stream", "thinking", "models");
    /** The tables that take any key, and the keys of ours that mean something else in each. */
    private static final Map<List<String>, Set<String>> OPEN_TABLES = Map.of(
            List.of("headers"), Set.of(),
            List.of("hosts"), Set.of(),
            List.of("query"), Set.of("api_key", "auth"),
            List.of("chat", "inject"), REQUEST_FIELDS,
            List.of("chat", "rename"), REQUEST_FIELDS,
            List.of("chat", "thinking_on"), REQUEST_FIELDS,
            List.of("chat", "thinking_off"), REQUEST_FIELDS,
            List.of("responses", "inject"), REQUEST_FIELDS);

    private final String name;
    private final Table table;
    private final Variables variables;
    private final SecretFinder secrets = new SecretFinder();
    private @Nullable String problem;
    private boolean lacksKey;

    private ProfileKeys(String name, Table table, Variables variables) {
        this.name = name;
        this.table = table;
        this.variables = variables;
    }

    /** Throws a {@link UserError} for the first mistake in one file of a profile. Returns what it extends, if anything. */
    static JsonNode check(TomlFile file, Consumer<String> warnings) {
        return Table.read(file, table -> {
            Protocol protocol = new ProfileKeys("", table, Variables.NONE)
                    .profile(ProfileSources.NONE)
                    .protocol();
            table.table("chat", ModelKeys::chat);
            table.each("models", (models, id) -> models.table(id, model -> ModelKeys.settings(model, protocol)));
            table.texts("families");
            JsonNode parent = table.get("extends", ValueShape.TEXT);
            OPEN_TABLES.forEach((inner, atHome) ->
                    table.strays(inner, atHome).forEach(warning -> warnings.accept(file.name() + ": " + warning)));
            return parent;
        });
    }

    static Profile read(String name, JsonNode merged, ProfileSources sources, Variables variables) {
        return Table.read(merged, table -> new ProfileKeys(name, table, variables).profile(sources));
    }

    private Profile profile(ProfileSources sources) {
        Protocol protocol = table.choice("wire", Protocol.CHAT);
        Profile.Auth auth = table.choice("auth", Profile.Auth.KEY);
        boolean scripted = table.flag("scripted", false);
        AddressKeys address = new AddressKeys(table, variables, secrets, this::note);
        Map<Protocol, String> baseUrls = address.baseUrls(scripted, sources);
        Duration timeout = Duration.ofMillis(
                Math.round(table.get("timeout_seconds", SECONDS).asDouble(600) * 1000));
        if (auth == Profile.Auth.FORWARD && !protocol.isRelayed()) {
            note("auth = \"forward\" needs wire = \"responses\": a caller's login goes to no other kind of provider.");
        }
        String proxy = address.proxy();
        Credentials credentials = credentials(auth, timeout, sources);
        boolean isPlan = table.flag("plan", false);
        String prices = table.text("prices");
        Profile.Models models = models(
                protocol,
                sources,
                new KnownModels(!table.has("lookup"), isPlan || auth == Profile.Auth.FORWARD ? null : prices));
        return new Profile(
                name,
                protocol,
                new Profile.Connection(
                        baseUrls,
                        auth,
                        timeout,
                        table.get("conversation_header", HEADER).asText().toLowerCase(Locale.ROOT),
                        proxy,
                        scripted,
                        new Profile.Terms(
                                Duration.ofMillis(Math.round(table.get("outage_seconds", SECONDS_OR_NONE)
                                                .asDouble(600)
                                        * 1000)),
                                table.count("max_concurrent"),
                                isPlan)),
                credentials,
                models,
                table.table(
                        "responses",
                        keys -> new Profile.RelayQuirks(
                                keys.texts("drop"),
                                keys.fields("inject"),
                                keys.flag("reasoning_text", false),
                                keys.flag("native", false))),
                table.table("search", SearchKeys::read),
                RefusalKeys.read(table, protocol),
                problem,
                lacksKey);
    }

    private Profile.Models models(Protocol protocol, ProfileSources sources, KnownModels known) {
        JsonNode lists = table.get("model_lists", PATHS);
        String model = table.text("model");
        Profile.Lookup lookup = table.table(
                "lookup",
                keys -> new Profile.Lookup(
                        keys.flag("local", true),
                        Json.strings(keys.get("window", ValueShape.listOf(REQUEST))),
                        keys.get("list", REQUEST).asText(),
                        keys.get("details", REQUEST).asText(),
                        keys.text("hint")));
        return new Profile.Models(
                variables.expand(model).text(),
                Variables.firstIn(model),
                new LayeredModels(protocol, table.fields("chat"), table.fields("models"), sources, known, null),
                thinking(),
                table.flag("stream", true),
                lists.isMissingNode() ? List.of("/models") : Json.strings(lists),
                table.has("lookup") ? lookup : null,
                table.get("launch_effort", ValueShape.oneOf(Effort.LADDER)).asText());
    }

    private Profile.Thinking thinking() {
        String written = table.get("thinking", THINKING).asText();
        return switch (variables.expand(written).text().toLowerCase(Locale.ROOT)) {
            case "" -> Profile.Thinking.BY_EFFORT;
            case "enabled" -> Profile.Thinking.ENABLED;
            case "disabled" -> Profile.Thinking.DISABLED;
            default -> {
                note(written + " must be enabled or disabled, or not be set.");
                yield Profile.Thinking.BY_EFFORT;
            }
        };
    }

    private Credentials credentials(Profile.Auth auth, Duration timeout, ProfileSources sources) {
        boolean sendsKey = auth != Profile.Auth.FORWARD && auth != Profile.Auth.NONE;
        String written = table.text("api_key");
        List<String> words = Json.strings(table.get("api_key_command", COMMAND));
        KeyCommand command =
                sendsKey && !words.isEmpty() ? new KeyCommand(words, variables, timeout, InstantSource.system()) : null;
        boolean optional = table.flag("key_optional", false);
        Variables.Expansion key =
                optional ? variables.expand(sendsKey ? written : "") : variables.expandKey(sendsKey ? written : "");
        secrets.secret(key);
        if (!optional && key.unset() != null && command == null) {
            lacksKey = problem == null;
            // Under --api-key-env, login would store the key in another variable.
            boolean isOwn =
                    written.equals(sources.users().path("api_key").asText(Json.string(sources.builtIn(), "api_key")));
            note("it has no API key. " + variables.howToSet(key.unset())
                    + (isOwn
                            ? ", or run:\n  codex-bridge login " + name
                            : ", as in:\n  export " + key.unset() + "=..."));
        } else if (!HEADER_VALUE.matcher(key.text()).matches()) {
            note("the key from " + key.origin() + " has a line break or a character outside ASCII. Copy it again.");
        }
        Map<String, String> headers = filled("headers");
        headers.forEach((header, value) -> {
            if (!HEADER_NAME.matcher(header).matches()
                    || !HEADER_VALUE.matcher(value).matches()) {
                note("the header \"" + header
                        + "\" has a character that HTTP does not allow. Use plain ASCII on one line.");
            }
        });
        Map<String, String> query = filled("query");
        String keyUrl = table.text("key_url");
        return command != null
                ? new Credentials(
                        command,
                        "",
                        command.name(),
                        keyUrl,
                        headers,
                        query,
                        secrets.found().and(command.secrets()))
                : new Credentials(
                        key.text().isEmpty() ? KeySource.NONE : turn -> key.text(),
                        Variables.firstIn(written),
                        key.origin(),
                        keyUrl,
                        headers,
                        query,
                        secrets.found());
    }

    private Map<String, String> filled(String key) {
        return table.each(key, (fields, field) -> {
            String text = fields.text(field);
            Variables.Expansion value = variables.expand(text);
            if (value.unset() != null) {
                note(key + "." + field + " has no value. " + variables.howToSet(value.unset()) + ".");
            }
            if (SecretNames.isSecret(field)) {
                secrets.secret(value);
            } else {
                secrets.mayHold(value);
            }
            return value.text();
        });
    }

    private void note(String what) {
        if (problem == null) {
            problem = "provider " + name + " cannot be used: " + what;
        }
    }
}
