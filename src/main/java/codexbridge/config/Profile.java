package codexbridge.config;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A provider, with its variables filled in. One that lacks a variable still loads, so that only what needs it stops.
 *
 * @param written the profile as its files and the flags have it, before variables
 * @param thinking "enabled", "disabled" or ""
 * @param problem why the provider cannot be called, with the remedy; null if it can
 * @param lacksKey whether that problem is a missing key
 */
public record Profile(
        String name,
        ObjectNode written,
        String baseUrl,
        String defaultModel,
        String thinking,
        Credentials credentials,
        @Nullable String problem,
        boolean lacksKey) {
    public static final List<String> WIRES = Arrays.stream(Wire.values())
            .map(wire -> wire.name().toLowerCase(Locale.ROOT))
            .toList();

    public enum Wire {
        CHAT,
        ANTHROPIC,
        GEMINI,
        RESPONSES,
        AZURE
    }

    public enum Auth {
        KEY,
        OAUTH,
        FORWARD,
        NONE
    }

    /** The constant that {@code table} names under {@code key}. */
    static <E extends Enum<E>> E choice(JsonNode table, String key, E fallback) {
        String name = Json.string(table, key);
        return name.isEmpty() ? fallback : Enum.valueOf(fallback.getDeclaringClass(), name.toUpperCase(Locale.ROOT));
    }

    public Wire wire() {
        return choice(written, "wire", Wire.CHAT);
    }

    public boolean isRelay() {
        return wire() == Wire.RESPONSES || wire() == Wire.AZURE;
    }

    public Auth auth() {
        return choice(written, "auth", Auth.KEY);
    }

    /** The variable that the key comes from; "" if there is none. */
    public String keyVariable() {
        return Variables.firstIn(Json.string(written, "api_key"));
    }

    public boolean streams() {
        return written.path("stream").asBoolean(true);
    }

    /** Whether the provider is the scripted one inside this process. */
    public boolean isScripted() {
        return written.path("scripted").asBoolean(false);
    }

    /** The longest silence from the provider. */
    public Duration timeout() {
        return Duration.ofMillis(Math.round(written.path("timeout_seconds").asDouble(600) * 1000));
    }

    /** Whether the provider serves whatever its owner has loaded, which a {@code [lookup]} table marks. */
    public boolean isLocalServer() {
        return written.has("lookup");
    }

    /** Requests, such as {@code GET /props}, that may reveal the window that a local server really runs with. */
    public List<String> windowLookups() {
        return Json.strings(written.path("lookup").path("window"));
    }

    /** How to raise the server's window, or "". */
    public String windowHint() {
        return Json.string(written.path("lookup"), "hint");
    }

    /** The {@code [responses]} table. */
    public JsonNode relayQuirks() {
        return written.path("responses");
    }

    /** The declared models, the default one first. */
    public List<String> modelIds() {
        Set<String> ids = new LinkedHashSet<>(List.of(defaultModel));
        written.path("models").fieldNames().forEachRemaining(ids::add);
        ids.removeAll(List.of("", "*"));
        return List.copyOf(ids);
    }

    /** Any model, declared or not. */
    public Model model(String id) {
        ObjectNode entry = Json.object();
        Json.merge(entry.putObject("chat"), written.path("chat"));
        Json.merge(entry, written.path("models").path("*"));
        return new Model(this, id, Json.merge(entry, written.path("models").path(id)));
    }

    public Profile requireUsable() {
        if (problem != null) {
            throw new UserError(problem);
        }
        return this;
    }

    public Profile withStreaming(boolean streams) {
        return new Profile(
                name,
                written.deepCopy().put("stream", streams),
                baseUrl,
                defaultModel,
                thinking,
                credentials,
                problem,
                lacksKey);
    }

    public Profile withBaseUrl(String url) {
        return new Profile(name, written, url, defaultModel, thinking, credentials, problem, lacksKey);
    }

    /** With {@code id} as the default model; the former default stays declared. */
    public Profile withDefaultModel(String id) {
        ObjectNode copy = written.deepCopy();
        modelIds().forEach(declared -> Json.child(Json.child(copy, "models"), declared));
        return new Profile(name, copy, baseUrl, id, thinking, credentials, problem, lacksKey);
    }

    public Profile withWindow(String id, long window) {
        ObjectNode copy = written.deepCopy();
        Json.child(Json.child(copy, "models"), id).put("context_window", window);
        return new Profile(name, copy, baseUrl, defaultModel, thinking, credentials, problem, lacksKey);
    }

    @Override
    public String toString() {
        return name;
    }
}
