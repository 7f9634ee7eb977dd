package codexbridge.discovery;

import codexbridge.client.ProviderClient;
import codexbridge.json.Json;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Profile;
import codexbridge.refusal.Refusals;
import codexbridge.refusal.RefusedRequest;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.wire.Endpoint;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The requests that ask a provider about its models. Each throws a {@link Failure}, with keys masked, if it gets no answer. */
record ModelFinder(ProviderClient client) {
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final Duration LOAD_TIMEOUT = Duration.ofMinutes(2);
    private static final int MOST_ENTRIES = 10_000;
    private static final String MODEL = "{model}";

    /** {@code lasting} is false for a list that tells how the server is running now. */
    record Answer(List<ListedModel> models, boolean lasting) {}

    /** From the first of the profile's lists that is there. */
    Answer list(Profile profile) {
        String everything = switch (profile.protocol()) {
            case ANTHROPIC -> "?limit=1000";
            case GEMINI -> "?pageSize=1000";
            default -> "";
        };
        List<Endpoint> places = new ArrayList<>();
        Profile.Lookup lookup = profile.models().lookup();
        if (lookup != null && !lookup.list().isEmpty()) {
            places.add(Endpoint.outsideApi(profile, lookup.list().split(" ", 2)[1]));
        }
        profile.models()
                .lists()
                .forEach(path -> places.add(Endpoint.of(profile, path.contains("?") ? path : path + everything)));
        Failure last = new Failure(Failure.Kind.BAD_REQUEST, 404, "", "this provider has no list of its models", null);
        for (Endpoint place : places) {
            try {
                JsonNode entries = ListEntries.entriesOf(fetch(profile, place, null, TIMEOUT));
                if (!entries.isEmpty() || place.equals(places.get(places.size() - 1))) {
                    return new Answer(
                            entries.valueStream()
                                    .limit(MOST_ENTRIES)
                                    .filter(entry -> !ListEntries.idOf(entry).isEmpty())
                                    .map(ListEntries::read)
                                    .toList(),
                            !profile.isLocalServer() && entries.valueStream().noneMatch(ListEntries::isOfTheMoment));
                }
            } catch (Failure failure) {
                if (failure.status() >= 500 && failure.kind() != Failure.Kind.PROVIDER_FAULT) {
                    throw failure;
                }
                last = failure;
            }
        }
        throw last;
    }

    /** Whether a local server may load the model for this one of its profile's requests. */
    static boolean mayLoad(String request) {
        return request.startsWith("POST") || request.contains(MODEL);
    }

    /** What a local server's answer to one of its profile's requests says of this model. */
    ListedModel lookUp(Profile profile, String id, String request) {
        String[] parts = request.split(" ", 2);
        boolean hosted = !profile.isLocalServer() || ListedModel.isCloudName(id);
        JsonNode answer = fetch(
                profile,
                Endpoint.outsideApi(profile, parts[1].replace(MODEL, Endpoint.escape(id))),
                parts[0].equals("POST") ? bodyOf(parts[1], id) : null,
                !hosted && mayLoad(request) ? LOAD_TIMEOUT : TIMEOUT);
        JsonNode entries = ListEntries.entriesOf(answer);
        return entries.isArray()
                ? ListedModel.find(entries.valueStream().map(ListEntries::read).toList(), id)
                        .orElse(ListedModel.bare(id))
                : ListEntries.read(answer, hosted);
    }

    /** A turn of one token makes a server load the model as it does for any client, and so unload it later. */
    private static ObjectNode bodyOf(String path, String id) {
        ObjectNode body = Json.object().put("model", id);
        if (path.endsWith("/chat/completions")) {
            body.put("max_tokens", 1)
                    .putArray("messages")
                    .addObject()
                    .put("role", "user")
                    .put("content", "Hi");
        }
        return body;
    }

    private JsonNode fetch(Profile profile, Endpoint endpoint, @Nullable JsonNode body, Duration timeout) {
        ArrayNode documents;
        try {
            documents = client.fetch(
                    new ProviderClient.Call(profile, endpoint, body, timeout), new Cancellation(), MOST_ENTRIES);
        } catch (Failure said) {
            Failure meant =
                    new Refusals(profile).diagnose(said, RefusedRequest.UNKNOWN).failure();
            throw said.as(meant.kind(), said.status())
                    .masked(profile.credentials().secrets()::mask);
        }
        // A list may be a bare array.
        return documents.size() == 1 && ListEntries.idOf(documents.get(0)).isEmpty()
                ? documents.get(0)
                : Json.object("data", documents);
    }
}
