package codexbridge.client;

import codexbridge.json.Json;
import codexbridge.provider.KeySource;
import codexbridge.provider.Profile;
import codexbridge.refusal.ProviderErrors;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.upstream.Reply;
import codexbridge.upstream.Upstream;
import codexbridge.wire.Endpoint;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends a request with its provider's key. After a 401 it asks for a new key, and if there is one sends the request again. */
public final class ProviderClient {
    /**
     * One request.
     *
     * @param endpoint gives the address and headers for a key
     * @param body null for a GET
     * @param silence the longest wait for a byte
     */
    public record Call(
            Profile profile,
            Function<String, Endpoint> endpoint,
            @Nullable JsonNode body,
            Duration silence) {
        /** With the key where the profile's wire expects it. */
        public Call(Profile profile, Endpoint endpoint, @Nullable JsonNode body, Duration silence) {
            this(profile, key -> endpoint.withKey(profile, key), body, silence);
        }
    }

    /** Is told what a call comes to. */
    public interface Listener {
        Listener NONE = new Listener() {};

        /** For each copy of the body that goes out. */
        default void requested() {}

        default void refused(int status, String body) {}

        default void keyRenewed() {}
    }

    private final Upstream upstream;
    private final Workspaces workspaces = new Workspaces();

    public ProviderClient(Upstream upstream) {
        this.upstream = upstream;
    }

    /** Throws the {@link Failure} of a provider that cannot be called. */
    public static void requireUsable(Profile profile) {
        if (profile.problem() != null) {
            throw new Failure(Failure.Kind.ACCOUNT, profile.problem());
        }
    }

    /** A reply with a 2xx status; any other is thrown as a {@link Failure}. */
    public Reply open(Call call, Cancellation cancellation, Listener listener) {
        requireUsable(call.profile());
        KeySource keys = call.profile().credentials().source();
        String key = keys.key(cancellation);
        try {
            return send(call, key, cancellation, listener);
        } catch (Failure refusal) {
            if (refusal.status() != 401 || !keys.renew(key, cancellation)) {
                throw refusal;
            }
            listener.keyRenewed();
            return send(call, keys.key(cancellation), cancellation, listener);
        }
    }

    /** The first {@code most} documents of the answer: itself, or the elements of a list. */
    public ArrayNode fetch(Call call, Cancellation cancellation, int most) {
        return documentsOf(open(call, cancellation, Listener.NONE), most);
    }

    private static ArrayNode documentsOf(Reply reply, int most) {
        ArrayNode documents = Json.array();
        try (reply) {
            reply.read(document -> documents.add(document).size() >= most, () -> {});
        }
        return documents;
    }

    private Reply send(Call call, String key, Cancellation cancellation, Listener listener) {
        Endpoint endpoint = workspaces.route(
                call.profile(),
                call.endpoint().apply(key),
                check -> documentsOf(send(call, check, null, cancellation, Listener.NONE), 1));
        return send(call, endpoint, call.body(), cancellation, listener);
    }

    private Reply send(
            Call call, Endpoint endpoint, @Nullable JsonNode body, Cancellation cancellation, Listener listener) {
        Reply reply = upstream.send(
                new Upstream.Query(
                        endpoint.url(),
                        endpoint.headers(),
                        body,
                        call.silence(),
                        call.profile().connection().proxy()),
                cancellation,
                listener::requested);
        if (reply.isSuccess()) {
            return reply;
        }
        try (reply) {
            String text = reply.errorText();
            listener.refused(reply.status(), text);
            throw ProviderErrors.ofResponse(reply.status(), reply.headers(), text);
        }
    }
}
