package codexbridge.upstream;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Caches;
import codexbridge.json.Json;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Throwables;
import com.google.common.cache.Cache;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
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
    private static final int MOST_TARGETS = 32;

    /** As a query's proxy, none at all. */
    public static final String DIRECT = "false";

    /** A router may forget an idle connection without a word, and a request on it would then wait in vain. */
    private static final Duration LONGEST_IDLE = Duration.ofSeconds(50);

    /**
     * One request.
     *
     * @param body null for a GET
     * @param silence the longest wait for a byte
     * @param proxy an address or {@link #DIRECT}; "" leaves it to the environment
     */
    public record Query(
            String url,
            Map<String, String> headers,
            @Nullable JsonNode body,
            Duration silence,
            String proxy) {
        public Query(String url, Map<String, String> headers, @Nullable JsonNode body, Duration silence) {
            this(url, headers, body, silence, "");
        }
    }

    private record Target(HttpUrl url, OkHttpClient client) {}

    private final Map<String, String> environment;
    private final LongSupplier nanoTime;
    /** By what needs a client of its own. Plain HTTP does, because setting up TLS is the slowest part of making one. */
    private final Map<List<Object>, OkHttpClient> clients = new ConcurrentHashMap<>();
    /** Most requests go where the one before went. */
    private final Cache<String, Target> targets = Caches.ofEntries(MOST_TARGETS);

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
        Target target = targetOf(query);
        OkHttpClient client = target.client();
        boolean repeated = false;
        while (true) {
            OneShotBody sending = new OneShotBody(bytes, onSending, nanoTime);
            ConnectDeadline deadline = deadlineOf(query);
            try {
                return new Reply(
                        execute(client, query, request(query, target, deadline).post(sending), cancellation),
                        query.silence(),
                        sending::finished);
            } catch (IOException e) {
                if (repeated
                        || cancellation.reason() != null
                        || e instanceof SocketTimeoutException
                        || !sending.mayBeRepeated()) {
                    throw failureOf(e, query, deadline, sending.wentOut());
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
    public void prepare(String url, Duration silence, String proxy) {
        try {
            HttpUrl root = parse(url).newBuilder().encodedPath("/").query(null).build();
            Query head = new Query(root.toString(), Map.of(), null, silence, proxy);
            targetOf(head);
            if (root.isHttps()) {
                fetch("HEAD", head, new Cancellation()).close();
            }
        } catch (Failure ignored) {
            // The first real request meets the same trouble, and reports it.
        }
    }

    /** The proxy that a request to {@code url} goes through, without its credentials; "" for none. */
    public String proxyFor(String url, String own) {
        return Objects.toString(new Proxies(environment).of(parse(url), own), "");
    }

    private Reply fetch(String method, Query query, Cancellation cancellation) {
        Target target = targetOf(query);
        ConnectDeadline deadline = deadlineOf(query);
        try {
            return new Reply(
                    execute(
                            target.client(),
                            query,
                            request(query, target, deadline).method(method, null),
                            cancellation),
                    query.silence(),
                    () -> {});
        } catch (IOException e) {
            throw failureOf(e, query, deadline, false);
        }
    }

    private static ConnectDeadline deadlineOf(Query query) {
        return new ConnectDeadline(Collections.min(List.of(CONNECT_TIMEOUT, query.silence())));
    }

    private static Request.Builder request(Query query, Target target, ConnectDeadline deadline) {
        Request.Builder request = new Request.Builder()
                .url(target.url())
                .tag(ConnectDeadline.class, deadline)
                .header("User-Agent", "codex-bridge");
        // A compressing server may hold a stream's events back.
        request.header("Accept-Encoding", "identity");
        query.headers().forEach(request::header);
        return request;
    }

    private Response execute(OkHttpClient client, Query query, Request.Builder request, Cancellation cancellation)
            throws IOException {
        Call call = client.newCall(request.build());
        cancellation.onCancel(call::cancel);
        Response response = call.execute();
        if (response.code() == OneShotBody.PROXY_CHALLENGE) {
            response.close();
            throw Failure.badRequest(
                    "the proxy " + proxyFor(query.url(), query.proxy())
                            + " wants a user name and password that it knows. Put them in its address, as in http://user:password@host:port.");
        }
        return response;
    }

    private Failure failureOf(IOException e, Query query, ConnectDeadline deadline, boolean wentOut) {
        if (e instanceof SocketTimeoutException && deadline.isConnected()) {
            return Reply.silent(query.silence());
        }
        HttpUrl url = parse(query.url());
        String proxy = proxyFor(query.url(), query.proxy());
        String place = url.host() + ":" + url.port() + (proxy.isEmpty() ? "" : " through the proxy " + proxy) + " ("
                + deadline.causeOf(e) + "). ";
        if (wentOut) {
            return new Failure(
                    Failure.Kind.UNREACHABLE,
                    "the connection broke before any answer came from " + place
                            + "The provider may have begun to work on the request.");
        }
        String remedy = e instanceof SSLException
                        && Throwables.getCausalChain(e).stream().anyMatch(GeneralSecurityException.class::isInstance)
                ? "If it has a private certificate authority, name that in CODEX_CA_CERTIFICATE or SSL_CERT_FILE."
                : !proxy.isEmpty()
                        ? "Check the proxy and its password, or set proxy = false in the provider's profile."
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

    private Target targetOf(Query query) {
        return Caches.get(targets, query.silence().toMillis() + " " + query.proxy() + " " + query.url(), () -> {
            HttpUrl url = parse(query.url());
            ProxyAddress proxy = new Proxies(environment).of(url, query.proxy());
            // The first use of a record's own hashCode would delay every launch by 10 ms.
            List<Object> way = List.of(url.isHttps(), query.silence(), Optional.ofNullable(proxy));
            return new Target(
                    url, clients.computeIfAbsent(way, absent -> newClient(url.isHttps(), query.silence(), proxy)));
        });
    }

    private OkHttpClient newClient(boolean secure, Duration silence, @Nullable ProxyAddress proxy) {
        OkHttpClient.Builder client = new OkHttpClient.Builder()
                .followRedirects(false)
                // A connection for each turn, so that one slow client holds back only its own provider stream.
                .protocols(List.of(Protocol.HTTP_1_1))
                .connectionPool(new ConnectionPool(64, LONGEST_IDLE.toSeconds(), TimeUnit.SECONDS))
                .socketFactory(new Sockets(null))
                .proxy(Proxy.NO_PROXY)
                .eventListenerFactory(call -> requireNonNull(call.request().tag(ConnectDeadline.class)))
                .addNetworkInterceptor(chain -> OneShotBody.intercept(chain, nanoTime.getAsLong()))
                .connectTimeout(CONNECT_TIMEOUT)
                .readTimeout(silence)
                .writeTimeout(silence);
        if (proxy != null && proxy.isSocks()) {
            client.socketFactory(new Sockets(proxy)).dns(Sockets::unresolved);
        } else if (proxy != null) {
            client.proxy(proxy.toProxy()).proxyAuthenticator(proxy::authenticate);
        }
        if (secure) {
            Certificates.trust(environment, client);
        } else {
            client.connectionSpecs(List.of(ConnectionSpec.CLEARTEXT));
        }
        return client.build();
    }
}
