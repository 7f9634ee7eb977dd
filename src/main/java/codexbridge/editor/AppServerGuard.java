package codexbridge.editor;

import codexbridge.codex.CodexConfig;
import codexbridge.codex.SavedSession;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the JSON-RPC between an editor and Codex's app server. It keeps threads on our provider, and our models out of config.toml. */
public final class AppServerGuard {
    private static final int INVALID_REQUEST = -32_600;
    private static final List<String> CHOICE = List.of(CodexConfig.MODEL, CodexConfig.EFFORT);
    private static final String PROVIDER = "model_provider";

    /** What becomes of a line from the host: {@code message} goes to Codex, or as the answer back to the host. */
    record Change(ObjectNode message, boolean isAnswer) {}

    private final Path codexHome;
    private final Consumer<ObjectNode> keep;
    private final ObjectNode launched;
    /** What the host has changed of that, and of the side models, by dotted path. */
    private final ObjectNode picked = Json.object();

    /** The picks of each save that Codex has not yet answered, by the request's id. */
    private final Map<JsonNode, ObjectNode> saving = new ConcurrentHashMap<>();

    private final Set<JsonNode> configReads = ConcurrentHashMap.newKeySet();

    /** {@code keep} gets the model and effort whenever the host changes either. */
    public AppServerGuard(Path codexHome, ObjectNode launched, Consumer<ObjectNode> keep) {
        this.codexHome = codexHome;
        this.launched = launched;
        this.keep = keep;
    }

    /** Checks a message from the editor, and returns its change if it needs one. */
    synchronized @Nullable Change fromHost(ObjectNode message) {
        try {
            return checked(message);
        } catch (RuntimeException bug) {
            return refusal(
                    message,
                    "codex-bridge could not check this request ("
                            + bug.getClass().getSimpleName() + "), and did not pass it on.");
        }
    }

    private @Nullable Change checked(ObjectNode message) {
        if (!(message.path("params") instanceof ObjectNode params)) {
            return null;
        }
        String method = Json.string(message, "method");
        return switch (method) {
            case "thread/start", "thread/resume", "thread/fork" -> thread(method, message, params);
            case "config/value/write", "config/batchWrite" -> write(message, params);
            case "modelProvider/default/set" ->
                Json.string(params, "providerId").equals(CodexConfig.PROVIDER_ID)
                        ? refusal(
                                message, "codex-bridge is no provider that plain Codex could use, so it is not saved.")
                        : null;
            case "config/read" -> {
                if (!picked.isEmpty() || !saving.isEmpty()) {
                    configReads.add(message.path("id"));
                }
                yield null;
            }
            default -> null;
        };
    }

    boolean awaitsAnswer() {
        return !configReads.isEmpty() || !saving.isEmpty();
    }

    /** Codex still has the launch's model, so the picker would jump back. Returns whether {@code message} was changed. */
    synchronized boolean fromCodex(ObjectNode message) {
        ObjectNode picks = message.has("method") ? null : saving.remove(message.path("id"));
        if (picks != null && message.has("result")) {
            picked.setAll(picks);
            keep.accept(launched.deepCopy().<ObjectNode>setAll(picked).retain(CHOICE));
        }
        if (!message.has("method")
                && configReads.remove(message.path("id"))
                && message.at("/result/config") instanceof ObjectNode config) {
            picked.properties().forEach(pick -> DottedPath.set(config, pick.getKey(), pick.getValue()));
            return true;
        }
        return false;
    }

    private @Nullable Change thread(String method, ObjectNode message, ObjectNode params) {
        String other = Stream.of(Json.string(params, "modelProvider"), Json.string(params.path("config"), PROVIDER))
                .filter(provider -> !provider.isEmpty() && !provider.equals(CodexConfig.PROVIDER_ID))
                .findFirst()
                .orElse("");
        if (!other.isEmpty()) {
            return refusal(
                    message,
                    "this Codex runs through codex-bridge, and will not run a thread on " + other
                            + " instead. Leave the provider out.");
        }
        SavedSession saved = method.equals("thread/resume") ? savedOne(params) : null;
        if (saved != null && !saved.isOurs()) {
            return refusal(
                    message,
                    "this conversation was begun on " + saved.provider()
                            + ", and resuming it would go around codex-bridge. Fork it instead, or run: codex-bridge run resume "
                            + saved.id());
        }
        // Codex refuses a fork for a prediction that has any override.
        if (method.equals("thread/resume")
                || picked.isEmpty()
                || params.path("experimentalPredictionMode").asBoolean()) {
            return null;
        }
        if (picked.has(CodexConfig.MODEL)
                && !params.hasNonNull("model")
                && !params.path("config").has(CodexConfig.MODEL)) {
            params.set("model", picked.get(CodexConfig.MODEL));
        }
        picked.propertyStream()
                .filter(pick -> !pick.getKey().equals(CodexConfig.MODEL))
                .forEach(pick -> Json.child(params, "config").putIfAbsent(pick.getKey(), pick.getValue()));
        return new Change(message, false);
    }

    private @Nullable SavedSession savedOne(JsonNode params) {
        String path = Json.string(params, "path");
        try {
            if (!path.isEmpty()) {
                return SavedSession.read(Path.of(path));
            }
        } catch (InvalidPathException ignored) {
            // No file has that name, so only the id can lead to one.
        }
        return SavedSession.withId(codexHome, Json.string(params, "threadId")).orElse(null);
    }

    /** The other edits go on, even if there are none, so that Codex gives the answer. */
    private @Nullable Change write(ObjectNode message, ObjectNode params) {
        List<JsonNode> edits =
                params.has("edits") ? params.path("edits").valueStream().toList() : List.of(params);
        ArrayNode others = Json.array();
        ObjectNode picks = Json.object();
        for (JsonNode edit : edits) {
            String key = Json.string(edit, "keyPath").replaceAll("[\"'\\s]", "");
            if (CodexConfig.SIDE_MODELS.contains(key) && edit.path("value").isTextual()) {
                picks.set(key, edit.path("value"));
            } else if (CHOICE.contains(key)) {
                picks.set(
                        key,
                        edit.path("value").isTextual()
                                ? edit.path("value")
                                : key.equals(CodexConfig.MODEL) ? launched.get(key) : TextNode.valueOf(Effort.DEFAULT));
            } else if (!key.equals(PROVIDER) || !edit.path("value").asText().equals(CodexConfig.PROVIDER_ID)) {
                others.add(edit);
            }
        }
        if (others.size() == edits.size()) {
            return null;
        }
        saving.put(message.path("id"), picks);
        params.remove(List.of("keyPath", "mergeStrategy", "value")).set("edits", others);
        return new Change(message.put("method", "config/batchWrite"), false);
    }

    private static Change refusal(ObjectNode request, String reason) {
        ObjectNode answer = request.retain("jsonrpc", "id");
        answer.putObject("error").put("code", INVALID_REQUEST).put("message", reason);
        return new Change(answer, true);
    }
}
