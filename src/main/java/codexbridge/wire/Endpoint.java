package codexbridge.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Protocol;
import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** An address at a provider with the headers that it needs. The key is added only for sending, since getting it may run a command. Header names are in lower case. */
public record Endpoint(String url, Map<String, String> headers) {
    /** What a pasted address of a request has after the API's root. Elsewhere, {@code /models} is a gateway's own. */
    private static final Pattern PASTED_PATH =
            Pattern.compile("(/chat/completions|/messages|/responses|/models/[^/]*:\\w+)?/*$");

    private static final Pattern GOOGLES_MODELS = Pattern.compile("(/v\\d+\\w*|/publishers/[\\w-]+)/models(/[^/]*)?$");
    private static final Pattern PUBLISHER = Pattern.compile("/publishers/[\\w-]+$");
    private static final Pattern DEPLOYMENT = Pattern.compile("/deployments/([^/]+)$");
    private static final Pattern VERSION = Pattern.compile("/v\\d+\\w*$");
    private static final String API_VERSION = "api-version";
    private static final String AZURE_VERSION = "2025-04-01-preview";

    /** {@code path} below the API's root, which is the base URL with the version segment that the wire needs. */
    public static Endpoint of(Profile profile, String path) {
        return of(profile, "", path);
    }

    /** As {@link #of(Profile, String)}, below the model's publisher if it has one. */
    public static Endpoint of(Model model, String path) {
        return of(model.profile(), model.settings().publisher(), path);
    }

    /** Whether the model is reached as a cloud's publishers' are: by its own path, whatever the wire. */
    public static boolean isPublished(Model model) {
        return !model.settings().publisher().isEmpty()
                || PUBLISHER.matcher(basePath(model.profile())).find();
    }

    /** The Azure deployment that the base URL names, or "". */
    public static String deploymentOf(Profile profile) {
        Matcher deployment = DEPLOYMENT.matcher(profile.protocol() == Protocol.AZURE ? basePath(profile) : "");
        return deployment.find() ? deployment.group(1) : "";
    }

    private static Endpoint of(Profile profile, String publisher, String path) {
        HttpUrl base = HttpUrl.get(profile.baseUrl());
        boolean ofDeployment = !deploymentOf(profile).isEmpty();
        String root = root(
                profile,
                ofDeployment ? DEPLOYMENT.matcher(basePath(profile)).replaceFirst("") : basePath(profile, base),
                publisher);
        HttpUrl.Builder url = below(base, root + path);
        if (profile.protocol() == Protocol.AZURE && !VERSION.matcher(root).find()) {
            url.setQueryParameter(API_VERSION, AZURE_VERSION);
        }
        for (String name : base.queryParameterNames()) {
            String value = requireNonNullElse(base.queryParameter(name), "");
            // The address that Azure shows for a deployment is that of Chat Completions, with a version too old for
            // Responses.
            boolean tooOld = ofDeployment && name.equals(API_VERSION) && value.matches("(202[34]|2025-0[12]).*");
            url.setQueryParameter(name, tooOld ? AZURE_VERSION : value);
        }
        profile.credentials().query().forEach(url::setQueryParameter);
        return new Endpoint(url.toString(), headers(profile));
    }

    /** {@code path} below the server's own root, where local servers keep their native API. */
    public static Endpoint outsideApi(Profile profile, String path) {
        String root = VERSION.matcher(basePath(profile)).replaceFirst("");
        return new Endpoint(below(HttpUrl.get(profile.baseUrl()), root + path).toString(), headers(profile));
    }

    public static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    /** With the key in the header that the profile's wire expects, unless the profile sets that header itself. */
    public Endpoint withKey(Profile profile, String key) {
        String name = profile.connection().auth() == Profile.Auth.OAUTH
                        || profile.connection().auth() == Profile.Auth.BEARER
                ? "authorization"
                : switch (profile.protocol()) {
                    case CHAT, RESPONSES -> "authorization";
                    case ANTHROPIC -> "x-api-key";
                    case GEMINI -> "x-goog-api-key";
                    case AZURE -> "api-key";
                };
        return key.isEmpty() || headers.containsKey(name)
                ? this
                : adding(name, name.equals("authorization") ? "Bearer " + key : key);
    }

    public Endpoint without(String header) {
        Map<String, String> fewer = new LinkedHashMap<>(headers);
        fewer.remove(header);
        return new Endpoint(url, fewer);
    }

    /** With one more value in a header that is a comma-separated list. */
    public Endpoint adding(String name, String value) {
        Map<String, String> more = new LinkedHashMap<>(headers);
        more.merge(name, value, (first, second) -> first + "," + second);
        return new Endpoint(url, more);
    }

    /** The path of the base URL, without a final slash or the rest of a request's address. */
    private static String basePath(Profile profile) {
        return basePath(profile, HttpUrl.parse(profile.baseUrl()));
    }

    private static String basePath(Profile profile, @Nullable HttpUrl base) {
        String path =
                base == null ? "" : PASTED_PATH.matcher(base.encodedPath()).replaceFirst("");
        return profile.protocol() == Protocol.GEMINI || path.contains("/publishers/")
                ? GOOGLES_MODELS.matcher(path).replaceFirst("$1")
                : path;
    }

    /** {@code target} is a path, which may have a query. The host is always the base URL's. */
    private static HttpUrl.Builder below(HttpUrl base, String target) {
        String[] parts = target.split("\\?", 2);
        return base.newBuilder()
                .encodedPath(parts[0])
                .encodedQuery(parts.length == 2 ? parts[1] : null)
                .fragment(null);
    }

    private static String root(Profile profile, String base, String publisher) {
        if (!publisher.isEmpty()) {
            String place = PUBLISHER.matcher(base).replaceFirst("");
            String version = profile.protocol() == Protocol.GEMINI ? "/v1beta1" : "/v1";
            // A cloud's version stands before the project.
            return (place.matches(".*/v\\d+\\w*(/projects/.*)?")
                            ? place
                            : place.replaceFirst("(?=/projects/)|$", version))
                    + "/publishers/" + escape(publisher);
        }
        if (VERSION.matcher(base).find() || PUBLISHER.matcher(base).find()) {
            return base;
        }
        return base
                + switch (profile.protocol()) {
                    case CHAT -> "";
                    case ANTHROPIC -> "/v1";
                    case GEMINI -> "/v1beta";
                    case RESPONSES -> profile.forwardsLogin() ? "" : "/v1";
                    case AZURE -> base.endsWith("/openai") ? "" : "/openai";
                };
    }

    private static Map<String, String> headers(Profile profile) {
        Map<String, String> headers = new LinkedHashMap<>();

        if (profile.protocol() == Protocol.ANTHROPIC) {
            headers.put("anthropic-version", "2023-06-01");
        }
        profile.credentials().headers().forEach((name, value) -> headers.put(name.toLowerCase(Locale.ROOT), value));
        if (profile.connection().auth() == Profile.Auth.OAUTH && profile.protocol() == Protocol.ANTHROPIC) {
            headers.merge("anthropic-beta", "oauth-2025-04-20", (own, needed) -> needed + "," + own);
        }
        return headers;
    }

    @Override
    public String toString() {
        return url.split("\\?", 2)[0];
    }
}
