package codexbridge.testing;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** A simulated provider on a loopback socket. It refuses what its dialect refuses, and otherwise follows the test's script. */
public final class Provider implements AutoCloseable {
    public static final String KEY = "sk-marker-0123456789abcdef";

    /** Settings for {@code deepseek} that make its text-only model the default, and leave the other to be chosen. */
    public static final String ON_PRO = "model = 'deepseek-v4-pro'\n";

    /** {@code target} is the path with its query. */
    public record Seen(String target, Map<String, List<String>> headers, JsonNode body) {
        public String header(String name) {
            return String.join(",", headers.getOrDefault(name, List.of()));
        }
    }

    public final List<Seen> seen = new CopyOnWriteArrayList<>();
    public final List<View> views = new CopyOnWriteArrayList<>();
    public final List<String> refusals = new CopyOnWriteArrayList<>();

    /** Fixed JSON answers by path, such as a model list. These requests are not among the {@code seen}. */
    public final Map<String, String> pages = new ConcurrentHashMap<>();

    /** As {@code pages}, for any answer at all, and by path with query. */
    public final Map<String, Move.Raw> routes = new ConcurrentHashMap<>();
    /** The path and query of each request that was no turn. */
    public final List<String> fetched = new CopyOnWriteArrayList<>();
    /** The client's port of every connection. */
    public final Set<Integer> connections = ConcurrentHashMap.newKeySet();

    /** The headers and body of every request, turn or not. */
    public final List<String> traffic = new CopyOnWriteArrayList<>();

    private final Dialect dialect;
    private volatile String key = KEY;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Queue<Move> moves = new ConcurrentLinkedQueue<>();
    private final Set<String> systems = ConcurrentHashMap.newKeySet();
    private volatile PromptCache cache;
    private volatile Function<View, Move> script = view -> Move.say("ok");

    public Provider(Dialect dialect) {
        this(dialect, () -> HttpServer.create());
    }

    public Provider(Dialect dialect, Callable<HttpServer> unbound) {
        this.dialect = dialect;
        try {
            server = unbound.call();
            server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 2000);
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    /** The simulator of a built-in profile's provider; "plain" gives a strict Responses server, and any other name a plain Chat server. */
    public static Provider of(String profile) {
        String row = profile.replace("openai-chat", "openai")
                .replace("qwen-coding", "generic")
                .replaceAll("-cloud|-coding|-token-plan|-cn", "")
                .toUpperCase(Locale.ROOT);
        return new Provider(
                switch (profile) {
                    case "anthropic" -> new AnthropicDialect();
                    case "bedrock", "foundry", "vertex" -> new CloudDialect(profile);
                    case "plain" -> OtherResponsesDialect.strict();
                    case "gemini" -> new GeminiDialect();
                    case "openai", "azure", "chatgpt" -> new ResponsesDialect(profile);
                    default ->
                        new ChatDialect(Arrays.stream(ChatRules.values())
                                .filter(rules -> rules.name().equals(row))
                                .findFirst()
                                .orElse(ChatRules.GENERIC));
                });
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:" + port();
    }

    /** A user's profile that is the built-in {@code parent}, but at this simulator. It waits for no outage, unless {@code settings} say so. */
    public String profile(String parent, String settings) {
        return (settings.contains("outage_seconds") ? "" : "outage_seconds = 0\n") + profile(parent) + settings;
    }

    public String profile(String parent) {
        if (dialect instanceof OtherResponsesDialect) {
            return "wire = 'responses'\nbase_url = '" + url() + "'\napi_key = '$TEST_KEY'\nmodel = 'm'\n";
        }
        String model = List.of("custom", "azure", "ollama", "vllm", "llamacpp", "lmstudio")
                        .contains(parent)
                ? "model = 'm'\n"
                : "";
        return "extends = '" + parent + "'\nbase_url = '" + url() + "'\napi_key = '$TEST_KEY'\n" + model;
    }

    /** From now on it takes this key, and no other. */
    public Provider taking(String ownKey) {
        key = ownKey;
        return this;
    }

    /** The next requests get these, in order; then the script takes over. */
    public Provider then(Move... next) {
        moves.addAll(List.of(next));
        return this;
    }

    /** The next request gets this, and so does the same one if it is sent once more. */
    public Provider thenTwice(Move refusal) {
        return then(refusal, refusal);
    }

    public Provider always(Function<View, Move> next) {
        script = next;
        return this;
    }

    /** From now on, tokens are really counted, and cached as the provider would. */
    public PromptCache caching(LongSupplier millis) {
        cache = new PromptCache(millis);
        return cache;
    }

    /** The body of the latest request. */
    public JsonNode last() {
        return seen.get(seen.size() - 1).body();
    }

    /** The request as a prompt cache sees it: the head, and then each message. */
    public List<JsonNode> prompt(int index) {
        ObjectNode head = (ObjectNode) PromptCache.withoutMarks(seen.get(index).body());
        JsonNode messages = head.remove(head.has("contents") ? "contents" : head.has("input") ? "input" : "messages");
        return Stream.concat(Stream.of(head), messages.valueStream()).toList();
    }

    public View lastView() {
        return views.get(views.size() - 1);
    }

    /** What it would answer to the latest request. */
    public String render(Move.Say say) {
        return dialect.answer(seen.get(seen.size() - 1), lastView(), say);
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try {
            Seen request = new Seen(
                    exchange.getRequestURI().toString().replaceFirst("^http://[^/]*", ""),
                    exchange.getRequestHeaders(),
                    parse(new String(bodyOf(exchange).readAllBytes(), UTF_8)));
            traffic.add(request.target() + request.headers().entrySet() + request.body());
            String page = pages.get(exchange.getRequestURI().getPath());
            connections.add(exchange.getRemoteAddress().getPort());
            Move.Raw route = routes.get(request.target());
            if (page != null || route != null || exchange.getRequestMethod().equals("GET")) {
                fetched.add(request.target());
            }
            if (exchange.getRequestMethod().equals("HEAD")) {
                exchange.sendResponseHeaders(404, -1);
            } else if (!request.header("upgrade").isEmpty() && !dialect.takesGets()) {
                Move.error(426, "No WebSocket").write(exchange);
            } else if (route != null) {
                route.write(exchange);
            } else if (page != null) {
                Move.status(200, json(page).toString()).write(exchange);
            } else {
                (exchange.getRequestMethod().equals("POST") || dialect.takesGets()
                                ? answer(request)
                                : Move.error(404, "Not Found"))
                        .write(exchange);
            }
            exchange.close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static InputStream bodyOf(HttpExchange exchange) {
        return "zstd".equals(exchange.getRequestHeaders().getFirst("content-encoding"))
                ? new ZstdInputStream(exchange.getRequestBody())
                : exchange.getRequestBody();
    }

    private Move.Raw answer(Seen request) {
        seen.add(request);
        try {
            View view = dialect.check(key.equals(KEY) ? request : withUsualKey(request));
            view.tokens = cache == null ? roundTokens(view) : cache.charge(request, view.model);

            views.add(view);
            Move move = Objects.requireNonNullElseGet(moves.poll(), () -> script.apply(view));
            return move instanceof Move.Say say ? Move.stream(dialect.answer(request, view, say)) : (Move.Raw) move;
        } catch (Dialect.Refusal refusal) {
            refusals.add(refusal.getMessage());
            return refusal.getMessage().matches("[{\\[].*")
                    ? Move.status(refusal.status, refusal.getMessage())
                    : Move.error(refusal.status, refusal.getMessage());
        }
    }

    private Seen withUsualKey(Seen request) {
        Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        request.headers()
                .forEach((name, values) -> headers.put(
                        name,
                        values.stream()
                                .map(value -> value.replace(KEY, "wrong").replace(key, KEY))
                                .toList()));
        return new Seen(request.target(), headers, request.body());
    }

    /** Every request has 100 tokens, of which 64 are cached once a long system text comes again. */
    private PromptCache.Count roundTokens(View view) {
        int read = view.system.length() > 4000 && !systems.add(view.system) ? 64 : 0;
        return new PromptCache.Count(100, read, 94 - read, read);
    }
}
