package codexbridge.testing;

import static codexbridge.testing.Dialect.require;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Claude and Gemini as the clouds host them: the makers' own rules, behind other paths and keys. */
public final class CloudDialect implements Dialect {
    private static final String VERTEX_CLAUDE =
            "/v1(?:/projects/[\\w-]+/locations/[\\w-]+)?/publishers/anthropic/models/([\\w@-]+):(streamRawPredict|rawPredict)";

    private final String cloud;
    private final Dialect claude = new AnthropicDialect();
    private final Dialect gemini = new GeminiDialect();

    public CloudDialect(String cloud) {
        this.cloud = cloud;
    }

    @Override
    public View check(Provider.Seen request) {
        boolean vertex = cloud.equals("vertex");
        Dialect.requireKey(request.header(vertex ? "authorization" : "x-api-key")
                        .equals((vertex ? "Bearer " : "") + Provider.KEY)
                && request.header(vertex ? "x-api-key" : "authorization").isEmpty()
                && !request.header("anthropic-beta").contains("oauth"));
        JsonNode body = request.body();
        require(
                !cloud.equals("bedrock") || body.at("/output_config/format").isMissingNode(),
                "output_config.format: Extra inputs are not permitted");
        if (vertex && !isGemini(request)) {
            Dialect.requirePath(request, VERTEX_CLAUDE);
            require(
                    body.has("anthropic_version")
                            && request.header("anthropic-version").isEmpty(),
                    "anthropic_version: Field required");
            require(!body.has("model"), "model: Extra inputs are not permitted");
            require(!body.has("cache_control"), "cache_control: Extra inputs are not permitted");
            require(
                    body.path("stream").asBoolean() == request.target().contains(":stream"),
                    "stream does not fit the method");
        }
        return (isGemini(request) ? gemini : claude).check(atTheMaker(request));
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        return (isGemini(request) ? gemini : claude).answer(atTheMaker(request), view, say);
    }

    private static boolean isGemini(Provider.Seen request) {
        return request.target().contains("/publishers/google/");
    }

    private Provider.Seen atTheMaker(Provider.Seen request) {
        Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.putAll(request.headers());
        headers.put(isGemini(request) ? "x-goog-api-key" : "x-api-key", List.of(Provider.KEY));
        ObjectNode body = request.body().deepCopy();
        if (isGemini(request)) {
            return new Provider.Seen(
                    request.target()
                            .replaceFirst(
                                    "^/v1beta1(/projects/[\\w-]+/locations/[\\w-]+)?/publishers/google", "/v1beta"),
                    headers,
                    body);
        }
        if (!cloud.equals("vertex")) {
            return new Provider.Seen(request.target().replaceFirst("^/anthropic", ""), headers, body);
        }
        headers.put("anthropic-version", List.of("2023-06-01"));
        body.put("model", request.target().replaceFirst(VERTEX_CLAUDE, "$1").replaceFirst("@.*", ""))
                .remove("anthropic_version");

        return new Provider.Seen("/v1/messages", headers, body);
    }
}
