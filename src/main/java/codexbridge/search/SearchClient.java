package codexbridge.search;

import codexbridge.client.ProviderClient;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.SearchTable;
import codexbridge.refusal.ProviderErrors;
import codexbridge.refusal.Refusals;
import codexbridge.refusal.RefusedRequest;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import codexbridge.usage.Totals;
import codexbridge.wire.Endpoint;
import codexbridge.wire.JsonTemplate;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The requests to one search service. Each throws a {@link Failure} if it gets no answer in time. */
final class SearchClient {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration PATIENCE_WITH_A_MODEL = Duration.ofSeconds(90);

    private final Profile profile;
    private final ProviderClient client;
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private final SearchUsage searchUsage;

    SearchClient(Profile profile, ProviderClient client, Cancellation cancellation, SearchUsage searchUsage) {
        this.profile = profile;
        this.client = client;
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

        boolean byModel = call.uses("model");
        values.put("model", modelOf(profile).id());
        Duration patience =
                Collections.min(List.of(profile.connection().timeout(), byModel ? PATIENCE_WITH_A_MODEL : PATIENCE));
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
                    : new Refusals(profile)
                            .diagnose(failure, RefusedRequest.UNKNOWN)
                            .failure();
        } finally {
            timer.cancel(false);
        }
    }

    private JsonNode send(SearchTable.Call call, ObjectNode values, Duration patience, Cancellation deadline) {
        JsonNode body = call.body().isEmpty() ? null : JsonTemplate.filled(call.body(), values::path, true);
        JsonNode answer;
        try {
            answer = client.fetch(
                            new ProviderClient.Call(profile, key -> endpointOf(call, values, key), body, patience),
                            deadline,
                            1)
                    .path(0);
        } catch (Failure failure) {
            throw failure.errorText().isEmpty()
                    ? failure
                    : failure.reworded(message -> "HTTP " + failure.status() + ", " + message);
        }
        if (!answer.isObject()) {
            throw new Failure(Failure.Kind.PROVIDER_FAULT, "its answer is not a JSON object");
        }
        return answer;
    }

    private Endpoint endpointOf(SearchTable.Call call, ObjectNode values, String key) {
        String path = call.path().replace("${model}", Endpoint.escape(Json.string(values, "model")));
        Endpoint usual = path.startsWith("/") ? Endpoint.outsideApi(profile, path) : Endpoint.of(profile, "/" + path);
        StringBuilder url = new StringBuilder(path.matches("https?://.*") ? path : usual.url());
        JsonTemplate.filled(call.query(), values::path, true)
                .properties()
                .forEach(parameter -> url.append(url.indexOf("?") < 0 ? '?' : '&')
                        .append(Endpoint.escape(parameter.getKey()))
                        .append('=')
                        .append(Endpoint.escape(parameter.getValue().asText())));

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
