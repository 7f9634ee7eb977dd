package codexbridge.client;

import codexbridge.base.Caches;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.turn.Failure;
import codexbridge.wire.Endpoint;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import okhttp3.HttpUrl;

/** Sends a ChatGPT login's requests to the region that its workspace is bound to. Codex does that only for its own provider. */
final class Workspaces {
    private static final String ACCOUNT = "chatgpt-account-id";
    private static final String UNBOUND = "NO_CONSTRAINT";
    private static final Set<Integer> NO_SUCH_ROUTE = Set.of(404, 405, 501);

    /** Either may be "". */
    private record Region(String origin, String override) {}

    private final Cache<String, Region> regions = Caches.ofEntries(1_000, Duration.ofHours(1));

    /** {@code get} asks the provider. If that fails, so does the request, since it might go to the wrong region. */
    Endpoint route(Profile profile, Endpoint endpoint, Function<Endpoint, JsonNode> get) {
        String account = endpoint.headers().getOrDefault(ACCOUNT, "");
        if (account.isEmpty() || !profile.forwardsLogin()) {
            return endpoint;
        }
        String key = profile.name() + " " + account;
        Region region = regions.getIfPresent(key);
        if (region == null) {
            region = ask(profile, endpoint, account, get);
            regions.put(key, region);
        }
        Endpoint routed = region.origin().isEmpty()
                ? endpoint
                : new Endpoint(atOrigin(endpoint.url(), region.origin()), endpoint.headers());
        return region.override().isEmpty()
                ? routed
                : routed.without("x-openai-account-routing-override")
                        .adding("x-openai-account-routing-override", region.override());
    }

    private static Region ask(Profile profile, Endpoint request, String account, Function<Endpoint, JsonNode> get) {
        Map<String, String> login = new HashMap<>(request.headers());
        login.keySet().removeIf(name -> name.startsWith("x-codex-"));
        List<JsonNode> workspaces;
        try {
            workspaces = get.apply(new Endpoint(
                            profile.baseUrl().replaceFirst("(/codex)?/*$", "") + "/wham/accounts/check", login))
                    .findParents("workspace_backend_origin");
        } catch (Failure failure) {
            if (!NO_SUCH_ROUTE.contains(failure.status())) {
                throw failure;
            }
            workspaces = List.of();
        }
        return workspaces.isEmpty()
                ? new Region("", "")
                : workspaces.stream()
                        .filter(workspace ->
                                Json.firstString(workspace, "id", "account_id").equals(account))
                        .findFirst()
                        .map(own -> new Region(
                                Json.string(own, "workspace_backend_origin").replace(UNBOUND, ""),
                                Json.string(own, "account_routing_override").replace(UNBOUND, "")))
                        .filter(region -> region.override().matches("[\\w-]*"))
                        .orElseThrow(() -> Failure.badRequest(
                                "it names no region for your workspace. Log in again with `codex login`."));
    }

    private static String atOrigin(String url, String origin) {
        HttpUrl usual = HttpUrl.get(url);
        HttpUrl bound = HttpUrl.parse(origin);
        if (bound == null || !bound.username().isEmpty() || (usual.isHttps() && !bound.isHttps())) {
            throw Failure.badRequest(
                    "the region that it names for your workspace is no HTTPS address, so nothing was sent there.");
        }
        return usual.newBuilder()
                .scheme(bound.scheme())
                .host(bound.host())
                .port(bound.port())
                .build()
                .toString();
    }
}
