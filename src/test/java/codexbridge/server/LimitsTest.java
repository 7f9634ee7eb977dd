package codexbridge.server;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("custom");
    private final Api api = bridge.start("custom");

    private void assertRefused(Answer answer, int status, String words) {
        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.at("/error/message")).contains(words);
        assertThat(answer.at("/error/type")).isNotEmpty();
        assertThat(api.get("/health").at("/status")).isEqualTo("ok");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd"})
    void aCompressedBodyIsDecodedAndAFalseOneIsExplained(String encoding) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = encoding.equals("gzip") ? new GZIPOutputStream(packed) : new ZstdOutputStream(packed)) {
            out.write(request().toString().getBytes(UTF_8));
        }
        assertThat(api.with("content-encoding", encoding)
                        .post(packed.toByteArray())
                        .text())
                .isEqualTo("ok");
        assertRefused(api.with("content-encoding", encoding).post(request()), 400, "Content-Encoding");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{} | input must be",
                "[] | must be a JSON object",
                "{input: 'x', stream: 'yes'} | stream must be a JSON boolean",
                "{input: [1]} | input[0]",
                "{input: 'x', tools: [{type: 'function'}]} | needs a name",
                "{input: 'x', max_output_tokens: 0} | max_output_tokens",
                "{input: [{role: 'robot', content: 'x'}]} | role must be",
                "{input: 'x', tool_choice: {type: 'function', name: 'g'}} | tool_choice"
            })
    void aMalformedRequestNamesItsFaultAndReachesNoProvider(String body, String words) {
        assertRefused(api.post(json(body)), 400, words);
        assertThat(provider.seen).isEmpty();
    }

    @Test
    void otherMistakesAreRefusedInTheSameShape() {
        assertRefused(api.post("{\"input\": secret".getBytes(UTF_8)), 400, "not valid JSON at line 1");
        assertRefused(api.post(new byte[0]), 400, "not valid JSON");
        assertRefused(api.with("content-encoding", "br").post(request()), 415, "gzip, zstd");
        assertRefused(api.get("/v1/chat/completions"), 404, "POST /v1/responses");
        assertRefused(api.post(new byte[(64 << 20) + 1]), 413, "64 MiB");
    }

    @Test
    void nestingEndsAt256Levels() {
        IntFunction<byte[]> nested = depth ->
                ("{\"input\":\"x\",\"extra\":" + "[".repeat(depth - 1) + "]".repeat(depth - 1) + "}").getBytes(UTF_8);
        assertThat(api.post(nested.apply(256)).status()).isEqualTo(200);
        assertRefused(api.post(nested.apply(257)), 400, "256 levels");
    }

    @Test
    void webPagesAreTurnedAway() throws IOException {
        assertRefused(api.with("origin", "http://localhost").post(request()), 403, "Origin");
        try (Socket socket = api.sendRaw(request(), "rebound.invalid")) {
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 403")
                    .contains("host_not_allowed");
        }
        assertThat(provider.seen).isEmpty();
    }

    @Test
    void withKeysOnlyHealthIsOpen() {
        bridge.folder.write("config.toml", "server.keys = ['$TEAM_KEY']");
        bridge.environment.put("TEAM_KEY", "team-secret");
        Api keyed = bridge.start("custom");
        assertThat(keyed.get("/health").status()).isEqualTo(200);
        assertRefused(keyed.get("/v1/models"), 401, "bearer token");
        assertRefused(keyed.with("authorization", "Bearer team-secreT").post(request()), 401, "bearer token");
        assertThat(keyed.with("authorization", "bearer team-secret")
                        .post(request())
                        .text())
                .isEqualTo("ok");
        assertThat(keyed.with("x-codex-bridge-token", "team-secret")
                        .post(request())
                        .text())
                .isEqualTo("ok");
    }

    @Test
    void theThousandAndFirstTurnIsRefusedAndTheOthersFinish() {
        CountDownLatch release = new CountDownLatch(1);
        provider.always(view -> (Move.Raw) exchange -> {
            release.await();
            Move.stream(choices("{delta: {content: 'ok'}}")).write(exchange);
        });
        List<CompletableFuture<Answer>> turns =
                Stream.generate(() -> api.postLater(request())).limit(1000).toList();
        until("all are running", () -> provider.views.size() == 1000);
        assertRefused(api.post(request()), 503, "1000 turns");
        release.countDown();
        assertThat(turns).allMatch(turn -> turn.join().text().equals("ok"));
    }

    @Test
    void aClientThatDoesNotReadHoldsItsProviderBack() throws Exception {
        byte[] chunk = sse("{choices: [{delta: {content: '" + "x".repeat(10_000) + "'}}]}")
                .getBytes(UTF_8);
        AtomicInteger written = new AtomicInteger();
        provider.then((Move.Raw) exchange -> {
            exchange.sendResponseHeaders(200, 0);
            while (written.incrementAndGet() < 10_000) {
                exchange.getResponseBody().write(chunk);
            }
        });
        try (Socket client = api.sendRaw(request(), "localhost")) {
            until("the provider is held back", () -> {
                int before = written.get();
                Thread.sleep(500);
                return before > 0 && written.get() == before;
            });
            int held = written.get();
            assertThat(held).isLessThan(10_000);
            client.getInputStream().skipNBytes((long) held * chunk.length);
            until("reading lets it go on", () -> written.get() > held);
        }
    }

    @Test
    void stoppingLetsATurnFinishForABoundedTime() {
        CompletableFuture<String> quick = new CompletableFuture<>();
        provider.always(view -> Move.holding("", view.prompt().equals("quick") ? quick : new CompletableFuture<>()));
        CompletableFuture<Answer> finishing = api.postLater(request(user("quick")));
        CompletableFuture<Answer> endless = api.postLater(request());
        until("both are running", () -> provider.views.size() == 2);
        CompletableFuture<Void> patient = CompletableFuture.runAsync(
                () -> bridge.server.drain(Duration.ofMinutes(5)), task -> new Thread(task).start());
        until("health says so", () -> api.get("/health").status() == 503);
        assertThat(api.post(request()).status()).isEqualTo(503);
        quick.complete(choices("{delta: {content: 'ok'}}"));
        assertThat(finishing.join().text()).isEqualTo("ok");
        assertThat(patient).isNotDone();
        bridge.server.drain(Duration.ofMillis(1));
        assertThat(endless.join().at("/error/message")).contains("stopped");
    }
}
