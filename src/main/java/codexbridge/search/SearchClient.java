package codexbridge.search;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.RefusedRequest;
import codexbridge.provider.SearchTable;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import codexbridge.upstream.Reply;
import codexbridge.upstream.Upstream;
import codexbridge.usage.Totals;
import codexbridge.wire.Endpoint;
import codexbridge.wire.JsonTemplate;
import codexbridge.wire.ProviderErrors;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The requests to one search service. Each throws a {@link Failure} if it gets no answer in time. */
final class SearchClient {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration PATIENCE_WITH_A_MODEL = Duration.ofSeconds(90);

    private final Profile profile;
    private final Upstream upstream;
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private final SearchUsage searchUsage;

    SearchClient(Profile profile, Upstream upstream, Cancellation cancellation, SearchUsage searchUsage) {
        this.profile = profile;
        this.upstream = upstream;
        cancellation.onCancel(() -> stopped.complete(null));
        this.searchUsage = searchUsage;
    }

    /** The model that searches, where a model does. */
    static Model modelOf(Profile profile) {
        String named = profile.search().model();
        return profile.model(named.isEmpty() ? profile.defaultModel() : named);
    }

    SearchTable table() {
        return profile.search();
    }

    /** {@code values} fill the call's placeholders. */
    JsonNode ask(SearchTable.Call call, ObjectNode values) {
        if (profile.problem() != null) {
            throw new Failure(Failure.Kind.ACCOUNT, profile.problem());
        }
        boolean byModel = call.uses("model");
        values.put("model", modelOf(profile).id());
        Duration patience = Collections.min(List.of(profile.connection().timeout(), byModel ? PATIENCE_WITH_A_MODEL : PATIENCE));
        Cancellation deadline = new Cancellation();
        CompletableFuture<Void> timer =
                new CompletableFuture<Void>().completeOnTimeout(null, patience.toMillis(), TimeUnit.MILLISECONDS);
        var unused = timer.runAfterEither(stopped, () -> deadline.cancel(Cancellation.Reason.INTERRUPTED));
        try {
            JsonNode answer = send(call, values, patience, deadline);
            if (byModel) {
                searchUsage.add(Totals.REQUEST.plus(Totals.of(usageIn(answer), null)));
            }
            ProviderErrors.rejectError(answer);
            return answer;
        } catch (Failure failure) {
            throw deadline.reason() != null || failure.kind() == Failure.Kind.TIMEOUT
                    ? new Failure(
                            Failure.Kind.TIMEOUT,
                            "it gave no answer within " + Math.max(1, patience.toSeconds()) + " s")
                    : profile.refusals()
                            .diagnose(failure, RefusedRequest.UNKNOWN)
                            .failure();
        } finally {
            timer.cancel(false);
        }
    }

    private JsonNode send(SearchTable.Call call, ObjectNode values, Duration patience, Cancellation deadline) {
        Endpoint endpoint = endpointOf(call, values, deadline);
        JsonNode body = call.body().isEmpty() ? null : JsonTemplate.filled(call.body(), values::path, true);
        ArrayNode documents = Json.array();
        try (Reply reply =
                upstream.send(new Upstream.Query(endpoint.url(), endpoint.headers(), body, patience), deadline)) {
            if (!reply.isSuccess()) {
                throw ProviderErrors.ofResponse(reply.status(), Map.of(), reply.errorText())
                        .reworded(message -> "HTTP " + reply.status() + ", " + message);
            }
            reply.read(document -> documents.add(document).size() > 0, () -> {});
        }
        if (!documents.path(0).isObject()) {
            throw new Failure(Failure.Kind.PROVIDER_FAULT, "its answer is not a JSON object");
        }
        return documents.get(0);
    }

    private Endpoint endpointOf(SearchTable.Call call, ObjectNode values, Cancellation deadline) {
        String path = call.path().replace("${model}", Endpoint.escape(Json.string(values, "model")));
        Endpoint usual = path.startsWith("/") ? Endpoint.outsideApi(profile, path) : Endpoint.of(profile, "/" + path);
        StringBuilder url = new StringBuilder(path.matches("https?://.*") ? path : usual.url());
        JsonTemplate.filled(call.query(), values::path, true)
                .properties()
                .forEach(parameter -> url.append(url.indexOf("?") < 0 ? '?' : '&')
                        .append(Endpoint.escape(parameter.getKey()))
                        .append('=')
                        .append(Endpoint.escape(parameter.getValue().asText())));
        String key = profile.credentials().source().key(deadline);
        Endpoint endpoint = new Endpoint(url.toString(), usual.headers())
                .withKey(profile, key)
                .without("accept")
                .adding("accept", "application/json");
        return table().keyHeader().isEmpty() || !profile.credentials().hasKey()
                ? endpoint
                : endpoint.without("authorization").adding(table().keyHeader(), key);
    }

    /** Reads an answer's token counts, in the terms of any of the four APIs. */
    private static Usage usageIn(JsonNode answer) {
        ToLongFunction<String> sum = paths -> Stream.of(paths.split(" "))
                .flatMap(path -> DottedPath.all(answer, path))
                .mapToLong(JsonNode::asLong)
                .sum();
        return new Usage(
                sum.applyAsLong(
                        "usage.input_tokens usage.prompt_tokens usage.cache_read_input_tokens usage.cache_creation_input_tokens"
                                + " usageMetadata.promptTokenCount usageMetadata.toolUsePromptTokenCount"),
                sum.applyAsLong(
                        "usage.cache_read_input_tokens usage.input_tokens_details.cached_tokens usage.prompt_tokens_details.cached_tokens"
                                + " usageMetadata.cachedContentTokenCount"),
                sum.applyAsLong("usage.cache_creation_input_tokens"),
                sum.applyAsLong(
                        "usage.output_tokens usage.completion_tokens usageMetadata.candidatesTokenCount usageMetadata.thoughtsTokenCount"),
                0);
    }
}
