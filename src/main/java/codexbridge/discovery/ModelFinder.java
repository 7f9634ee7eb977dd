package codexbridge.discovery;

import codexbridge.files.UserError;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.Printable;
import codexbridge.upstream.Reply;
import codexbridge.upstream.Upstream;
import codexbridge.wire.Endpoint;
import codexbridge.wire.ProviderErrors;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Asks a provider which models it has, and how large their windows really are. */
public final class ModelFinder {
    private static final Duration LIST_TIMEOUT = Duration.ofSeconds(5);

    /** A local server may have to load the model before it answers a POST. */
    private static final Duration LOAD_TIMEOUT = Duration.ofMinutes(2);

    /** The names that servers give the window: the one in use first, then the largest possible. */
    private static final List<String> WINDOW_FIELDS = List.of(
            "n_ctx",
            "context_length",
            "context_window",
            "max_model_len",
            "max_context_length",
            "max_input_tokens",
            "inputTokenLimit");

    private static final Pattern NUM_CTX = Pattern.compile("num_ctx\\s+(\\d{1,9})");

    /** {@code window} is 0 if the provider does not say. */
    public record Listed(String id, long window) {}

    private final Upstream upstream;

    public ModelFinder(Upstream upstream) {
        this.upstream = upstream;
    }

    /** The provider's own list; throws a {@link Failure}, with keys masked, if it gives none. */
    public List<Listed> list(Profile profile) {
        String everything = switch (profile.protocol()) {
            case ANTHROPIC -> "?limit=1000";
            case GEMINI -> "?pageSize=1000";
            default -> "";
        };
        List<Listed> models = new ArrayList<>();
        for (JsonNode entry : entriesOf(fetch(profile, Endpoint.of(profile, "/models" + everything), null))) {
            if (!idOf(entry).isEmpty()) {
                models.add(new Listed(idOf(entry), windowIn(entry)));
            }
        }
        return models;
    }

    /**
     * The profile with a default model: its own, else a local server's first or another's only one. From a long list of
     * paid models, the choice is the user's.
     */
    public Profile withModel(Profile profile) {
        if (!profile.modelIds().isEmpty()) {
            return profile;
        }
        String variable = profile.modelVariable();
        String remedy = "\nPass --model, or set " + (variable.isEmpty() ? "model in the profile." : variable + ".");
        List<String> ids;
        try {
            ids = list(profile).stream()
                    .map(Listed::id)
                    .filter(id -> !id.toLowerCase(Locale.ROOT).contains("embed"))
                    .toList();
        } catch (Failure failure) {
            throw new UserError("provider " + profile.name() + " has no model set, and its list cannot be read: "
                    + failure.message() + remedy);
        }
        if (ids.isEmpty() || (ids.size() > 1 && !profile.isLocalServer())) {
            throw new UserError("provider " + profile.name() + " has no model set, and lists "
                    + (ids.isEmpty() ? "none." : ids.size() + "; `codex-bridge models` shows them.") + remedy);
        }
        return profile.withDefaultModel(ids.get(0));
    }

    /** The profile with the server's figure for this model's window, if it lacked one and the server tells. */
    public Profile withWindow(Profile profile, String id) {
        if (profile.model(id).hasKnownWindow()) {
            return profile;
        }
        for (String lookup : profile.windowLookups().isEmpty() ? List.of("") : profile.windowLookups()) {
            try {
                long window = lookup.isEmpty() ? listedWindow(profile, id) : lookUp(profile, id, lookup);
                if (window > 0) {
                    return profile.withWindow(id, window);
                }
            } catch (Failure ignored) {
                // The model can be used without the figure.
            }
        }
        return profile;
    }

    private long listedWindow(Profile profile, String id) {
        return list(profile).stream()
                .filter(model -> model.id().equals(id))
                .mapToLong(Listed::window)
                .findFirst()
                .orElse(0);
    }

    private long lookUp(Profile profile, String id, String lookup) {
        String[] request = lookup.split(" ", 2);
        JsonNode answer = fetch(
                profile,
                Endpoint.outsideApi(profile, request[1]),
                request[0].equals("POST") ? Json.object().put("model", id) : null);
        if (!entriesOf(answer).isArray()) {
            Matcher configured = NUM_CTX.matcher(Json.string(answer, "parameters"));
            return configured.find() ? Long.parseLong(configured.group(1)) : windowIn(answer);
        }
        return entriesOf(answer)
                .valueStream()
                .filter(entry -> List.of(id, id + ":latest").contains(idOf(entry)))
                .mapToLong(ModelFinder::windowIn)
                .findFirst()
                .orElse(0);
    }

    private JsonNode fetch(Profile profile, Endpoint endpoint, @Nullable JsonNode body) {
        ArrayNode documents = Json.array();
        Upstream.Query query = new Upstream.Query(
                endpoint.url(), endpoint.headers(), body, body == null ? LIST_TIMEOUT : LOAD_TIMEOUT);
        try (Reply reply = upstream.send(query, new Cancellation())) {
            if (!reply.isSuccess()) {
                throw ProviderErrors.ofResponse(reply.status(), Map.of(), reply.errorText());
            }
            reply.read(document -> documents.add(document).size() > 10_000, () -> {});
        } catch (Failure failure) {
            throw failure.masked(profile.credentials().secrets()::mask);
        }
        return documents.size() == 1 && idOf(documents.get(0)).isEmpty()
                ? documents.get(0)
                : Json.object().set("data", documents);
    }

    private static JsonNode entriesOf(JsonNode answer) {
        return answer.has("data") ? answer.path("data") : answer.path("models");
    }

    /** A server's text reaches the terminal, so control characters go. */
    private static String idOf(JsonNode entry) {
        return Printable.of(Json.firstString(entry, "id", "key", "name"))
                .replaceFirst("^models/", "")
                .replaceAll("[\\n\\t]", "");
    }

    private static long windowIn(JsonNode entry) {
        return WINDOW_FIELDS.stream()
                .mapToLong(field -> entry.findPath(field).asLong())
                .filter(window -> window > 0)
                .findFirst()
                .orElse(0);
    }
}
