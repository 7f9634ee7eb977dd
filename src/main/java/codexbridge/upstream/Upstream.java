package codexbridge.upstream;

import codexbridge.json.Json;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import javax.net.ssl.SSLException;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;
import okio.Buffer;
import org.jspecify.annotations.Nullable;

/** Sends requests over pooled connections. It never follows a redirect, so a key stays with its provider. */
public final class Upstream {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

    /** {@code body} is null for a GET; {@code silence} is the longest wait for a byte. */
    public record Query(
            String url,
            Map<String, String> headers,
            @Nullable JsonNode body,
            Duration silence) {}

    private final Map<String, String> environment;
    private final LongSupplier nanoTime;
    private final Map<String, OkHttpClient> clients = new ConcurrentHashMap<>();

    public Upstream(Map<String, String> environment) {
        this(environment, System::nanoTime);
    }

    /** {@code nanoTime} is the clock by which a connection counts as idle, or as having broken at once. */
    public Upstream(Map<String, String> environment, LongSupplier nanoTime) {
        this.environment = environment;
        this.nanoTime = nanoTime;
    }

    /** Returns once the status has come, whatever it is; throws a {@link Failure} if none comes. */
    public Reply send(Query query, Cancellation cancellation) {
        return send(query, cancellation, () -> {});
    }

    /** {@code onSending} runs for each copy of the body that goes out. There is a second only if a pooled connection broke at once. */
    public Reply send(Query query, Cancellation cancellation, Runnable onSending) {
        JsonNode body = query.body();
        if (body == null) {
            return fetch("GET", query, cancellation);
        }
        Buffer bytes = new Buffer();
        try {
            Json.write(body, bytes.outputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        HttpUrl url = parse(query.url());
        OkHttpClient client = client(url.isHttps(), query.silence());
        boolean repeated = false;
        while (true) {
            OneShotBody sending = new OneShotBody(bytes, onSending, nanoTime);
            try {
                return new Reply(
                        execute(client, request(url, query).post(sending), cancellation),
                        query.silence(),
                        sending::finished);
            } catch (IOException e) {
                if (repeated
                        || cancellation.reason() != null
                        || e instanceof SocketTimeoutException
                        || !sending.mayBeRepeated()) {
                    throw failureOf(e, query, sending.wentOut());
                }
                repeated = true;
                // The other idle connections are likely to be as dead, and so are those that other turns give back
                // meanwhile.
                client.connectionPool().evictAll();
                client = client.newBuilder()
                        .connectionPool(new ConnectionPool(0, 1, TimeUnit.SECONDS))
                        .build();
            }
        }
    }

    /**
     * Gets ready for a first request to {@code url}. Over TLS that includes the handshake, by way of a HEAD request
     * without credentials, since OkHttp pools only connections that have been used.
     */
    public void prepare(String url, Duration silence) {
        try {
            HttpUrl root = parse(url).newBuilder().encodedPath("/").query(null).build();
            client(root.isHttps(), silence);
            if (root.isHttps()) {
                fetch("HEAD", new Query(root.toString(), Map.of(), null, silence), new Cancellation())
                        .close();
            }
        } catch (Failure ignored) {
            // The first real request meets the same trouble, and reports it.
        }
    }

    /** The proxy that a request to {@code url} goes through, without its credentials; "" for none. */
    public String proxyFor(String url) {
        return new Proxies(environment).describe(parse(url).uri());
    }

    private Reply fetch(String method, Query query, Cancellation cancellation) {
        HttpUrl url = parse(query.url());
        OkHttpClient client = client(url.isHttps(), query.silence());
        try {
            return new Reply(
                    execute(client, request(url, query).method(method, null), cancellation), query.silence(), () -> {});
        } catch (IOException e) {
            throw failureOf(e, query, false);
        }
    }

    private static Request.Builder request(HttpUrl url, Query query) {
        Request.Builder request = new Request.Builder().url(url).header("User-Agent", "codex-bridge");
        // A compressing server may hold a stream's events back.
        request.header("Accept-Encoding", "identity");
        query.headers().forEach(request::header);
        return request;
    }

    private static Response execute(OkHttpClient client, Request.Builder request, Cancellation cancellation)
            throws IOException {
        Call call = client.newCall(request.build());
        cancellation.onCancel(call::cancel);
        return call.execute();
    }

    private static Failure failureOf(IOException e, Query query, boolean wentOut) {
        String reason = String.valueOf(e.getMessage());
        if (e instanceof SocketTimeoutException
                && !reason.toLowerCase(Locale.ROOT).contains("connect")) {
            return Reply.silent(query.silence());
        }
        HttpUrl url = parse(query.url());
        String place = url.host() + ":" + url.port() + " (" + reason + "). ";
        if (wentOut) {
            return new Failure(
                    Failure.Kind.UNREACHABLE,
                    "the connection broke before any answer came from " + place
                            + "The provider may have begun to work on the request.");
        }
        String remedy = e instanceof SSLException
                ? "If it has a private certificate authority, name that in CODEX_CA_CERTIFICATE or SSL_CERT_FILE."
                : Proxies.isLoopback(url.host())
                        ? "Start the server, or correct the base URL."
                        : "Check the base URL, the network and any proxy.";
        return new Failure(Failure.Kind.UNREACHABLE, FailureId.WRONG_ADDRESS, "cannot reach " + place + remedy);
    }

    private static HttpUrl parse(String url) {
        HttpUrl parsed = HttpUrl.parse(url);
        if (parsed == null) {
            throw Failure.badRequest("the base URL is not a web address. Write it like https://api.example.com/v1.");
        }
        return parsed;
    }

    /** Plain HTTP has clients of its own, because setting up TLS is the slowest part of making one. */
    private OkHttpClient client(boolean secure, Duration silence) {
        return clients.computeIfAbsent(secure + " " + silence, key -> {
            Proxies proxies = new Proxies(environment);
            OkHttpClient.Builder client = new OkHttpClient.Builder()
                    .followRedirects(false)
                    // A connection for each turn, so that one slow client holds back only its own provider stream.
                    .protocols(List.of(Protocol.HTTP_1_1))
                    .connectionPool(new ConnectionPool(64, 5, TimeUnit.MINUTES))
                    .socketFactory(new Sockets())
                    .addNetworkInterceptor(chain -> OneShotBody.intercept(chain, nanoTime.getAsLong()))
                    .proxySelector(proxies)
                    .proxyAuthenticator(proxies::authenticate)
                    .connectTimeout(CONNECT_TIMEOUT)
                    .readTimeout(silence)
                    .writeTimeout(silence);

            if (!secure) {
                client.connectionSpecs(List.of(ConnectionSpec.CLEARTEXT));
            } else {
                Certificates.trust(environment, client);
            }
            return client.build();
        });
    }
}
