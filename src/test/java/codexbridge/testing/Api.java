package codexbridge.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** An HTTP client of an adapter; {@code headers} are names and values that go with every request. */
public record Api(String baseUrl, List<String> headers) {
    static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    public Api with(String... more) {
        return new Api(baseUrl, Stream.concat(headers.stream(), Stream.of(more)).toList());
    }

    public Api asCodex() {
        return with("originator", "codex_exec", "thread-id", "thread-1");
    }

    /** As Codex, asking for the summary that is to replace its history. */
    public Api asCodexCompacting() {
        return asCodex().with("x-codex-turn-metadata", "{\"request_kind\":\"compaction\"}");
    }

    public Answer post(JsonNode request) {
        return post(request.toString().getBytes(UTF_8));
    }

    public Answer post(byte[] body) {
        return postLater(body).join();
    }

    public CompletableFuture<Answer> postLater(JsonNode request) {
        return postLater(request.toString().getBytes(UTF_8));
    }

    public Answer post(String path, JsonNode body) {
        return send(to(path).POST(HttpRequest.BodyPublishers.ofString(body.toString())))
                .join();
    }

    public Answer call(String method, String path, String body) {
        return send(to(path).method(method, HttpRequest.BodyPublishers.ofString(body)))
                .join();
    }

    public Answer delete(String path) {
        return send(to(path).DELETE()).join();
    }

    public Answer get(String path) {
        return send(to(path).GET()).join();
    }

    /** The lines of the answer, as they come. Closing them hangs up. */
    public Stream<String> open(JsonNode request) {
        return HTTP.sendAsync(
                        to("/v1/responses")
                                .POST(HttpRequest.BodyPublishers.ofString(request.toString()))
                                .build(),
                        HttpResponse.BodyHandlers.ofLines())
                .join()
                .body();
    }

    /** A connection on which the request has been sent, and nothing read. */
    public Socket sendRaw(JsonNode request, String host) throws IOException {
        Socket socket = connect();
        byte[] body = request.toString().getBytes(UTF_8);
        socket.getOutputStream()
                .write(("POST /v1/responses HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\nContent-Length: "
                                + body.length + "\r\n\r\n")
                        .getBytes(UTF_8));
        socket.getOutputStream().write(body);
        return socket;
    }

    /** Makes the connection a WebSocket, and returns the lines of the server's answer. */
    public static List<String> upgrade(Socket socket) throws IOException {
        socket.getOutputStream()
                .write(String.join(
                                "\r\n",
                                "GET /v1/responses HTTP/1.1",
                                "Host: localhost",
                                "Upgrade: websocket",
                                "Connection: Upgrade",
                                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==",
                                "Sec-WebSocket-Version: 13",
                                "",
                                "")
                        .getBytes(UTF_8));
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                .lines()
                .takeWhile(line -> !line.isEmpty())
                .toList();
    }

    public Socket connect() throws IOException {
        return new Socket(InetAddress.getLoopbackAddress(), URI.create(baseUrl).getPort());
    }

    public CompletableFuture<Answer> postLater(byte[] body) {
        return send(to("/v1/responses").POST(HttpRequest.BodyPublishers.ofByteArray(body)));
    }

    private HttpRequest.Builder to(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(baseUrl).resolve(path));
        return headers.isEmpty() ? request : request.headers(headers.toArray(String[]::new));
    }

    private static CompletableFuture<Answer> send(HttpRequest.Builder request) {
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .thenApply(response -> new Answer(response.statusCode(), response.headers(), response.body()))
                .orTimeout(2, TimeUnit.MINUTES);
    }
}
