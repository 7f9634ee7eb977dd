package codexbridge.upstream;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.turn.Cancellation;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** However a connection breaks, the provider gets as many requests as the log says. */
class BrokenConnectionsTest {
    private static final Pattern COUNT = Pattern.compile("requests=(\\d+)");
    private static final String BODY = "{\"choices\":[{\"message\":{\"content\":\"ok\"},\"finish_reason\":\"stop\"}]}";
    private static final String ANSWER = "HTTP/1.1 200 OK\r\nContent-Length: " + BODY.length() + "\r\n\r\n" + BODY;

    /** What the provider does once it has read a request. Its work takes time only on the adapter's clock. */
    enum Break {
        WORKS_AND_CLOSES(600, "", false),
        WORKS_AND_RESETS(600, "", true),
        CLOSES_AT_ONCE(0, "", false),
        RESETS_AT_ONCE(0, "", true),
        GARBAGE(600, "what?\r\n\r\n", false),
        HALF_THE_HEADERS(600, "HTTP/1.1 200 OK\r\nContent-", false),
        HALF_THE_BODY(0, "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{", false),
        TIMEOUT_STATUS(0, "HTTP/1.1 408 Timeout\r\nContent-Length: 0\r\n\r\n", false),
        SILENCE(0, "", false),
        ANSWERS_AND_CLOSES(0, ANSWER, false),
        ANSWERS_AND_RESETS(0, ANSWER, true),
        ANSWERS_AS_HTTP_1_0(0, ANSWER.replace("HTTP/1.1", "HTTP/1.0"), false);

        final int millis;
        final String sends;
        final boolean resets;

        Break(int millis, String sends, boolean resets) {
            this.millis = millis;
            this.sends = sends;
            this.resets = resets;
        }

        boolean closesWhenTold() {
            return this == SILENCE || name().startsWith("ANSWERS");
        }
    }

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicInteger received = new AtomicInteger();
    private final Semaphore closed = new Semaphore(0);
    private final CountDownLatch mayClose = new CountDownLatch(1);
    private final AtomicLong nanoTime = new AtomicLong();
    private ServerSocket listener;
    private Api api;
    private volatile Break next;
    private volatile CountDownLatch together = new CountDownLatch(0);

    @BeforeEach
    void listen() throws IOException {
        listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        threads.execute(this::accept);
        bridge.nanoTime = nanoTime::get;
        api = start("http://127.0.0.1:" + listener.getLocalPort(), "");
    }

    private Api start(String url, String settings) {
        bridge.folder.write("profiles/raw.toml", "base_url = '" + url + "'\nmodel = 'm'\n" + settings);
        return bridge.start("raw");
    }

    @AfterEach
    void stop() throws IOException {
        listener.close();
        threads.shutdownNow();
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = "ANSWERS.*|SILENCE")
    void aBreakAfterTheRequestNeverSendsItAgainUnlogged(Break way) {
        fillPool(8);
        next = way;

        Answer answer = api.post(request());

        assertThat(answer.at("/error/message")).startsWith("raw: ");
        assertThat(logged(9)).isEqualTo(received.get());
        assertThat(received.get() - 8).isBetween(1, way.name().endsWith("AT_ONCE") ? 2 : 1);
    }

    @Test
    void silenceOnAPooledConnectionGetsNoSecondTry() {
        Api impatient = start("http://127.0.0.1:" + listener.getLocalPort(), "timeout_seconds = 0.5");
        AtomicInteger turns = new AtomicInteger();
        until(
                "a connection is in the pool",
                () -> turns.incrementAndGet() > 0
                        && impatient.post(request()).text().equals("ok"));
        int before = logged(turns.get());
        next = Break.SILENCE;
        assertThat(impatient.post(request()).status()).isEqualTo(504);
        assertThat(logged(turns.get() + 1)).isEqualTo(before + 1);
        until("the provider has as many", () -> received.get() == before + 1);
    }

    @ParameterizedTest
    @EnumSource(names = {"CLOSES_AT_ONCE", "RESETS_AT_ONCE"})
    void onANewConnectionThereIsNoSecondTry(Break way) {
        next = way;
        assertThat(api.post(request()).at("/error/message")).contains("may have begun");
        assertThat(List.of(logged(1), received.get())).containsOnly(1);
    }

    @ParameterizedTest
    @CsvSource({
        "ANSWERS_AND_CLOSES, 0, 1",
        "ANSWERS_AND_CLOSES, 0, 3000000",
        "ANSWERS_AND_CLOSES, 1100, 1",
        "ANSWERS_AND_RESETS, 1100, 1"
    })
    void connectionsThatDiedInThePoolGoUnnoticed(Break way, int idleMillis, int size) throws InterruptedException {
        next = way;
        fillPool(4);
        next = null;
        mayClose.countDown();
        closed.acquire(4);
        nanoTime.addAndGet(TimeUnit.MILLISECONDS.toNanos(idleMillis));

        assertThat(api.post(request(user("x".repeat(size)))).text()).isEqualTo("ok");
        assertThat(List.of(logged(5), received.get())).containsOnly(5);
    }

    @Test
    void anOldServerThatClosesAfterEachAnswerGetsANewConnectionThoughOthersReturnTheirsMeanwhile() {
        next = Break.ANSWERS_AS_HTTP_1_0;
        List<CompletableFuture<List<String>>> clients = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> Stream.generate(() -> api.post(request()).text())
                                .limit(10)
                                .toList(),
                        threads))
                .limit(8)
                .toList();

        clients.forEach(client -> assertThat(client.join()).containsOnly("ok"));
        assertThat(List.of(logged(80), received.get())).containsOnly(80);
    }

    @Test
    void anOldProxyGetsItsPasswordOnTheConnectionThatItKeptOpen() throws IOException {
        String challenge =
                "HTTP/1.0 407 Who\r\nProxy-Authenticate: Basic realm=x\r\nProxy-Connection: keep-alive\r\nContent-Length: 0\r\n\r\n";
        try (ServerSocket proxy = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            var unused = threads.submit(() -> {
                try (proxy;
                        Socket socket = proxy.accept()) {
                    BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
                    for (String answer : List.of(challenge, ANSWER)) {
                        readRequest(in);
                        socket.getOutputStream().write(answer.getBytes(UTF_8));
                    }
                }
                return null;
            });
            Upstream upstream = new Upstream(Map.of("HTTP_PROXY", "me:secret@127.0.0.1:" + proxy.getLocalPort()));
            Upstream.Query query =
                    new Upstream.Query("http://provider.invalid/", Map.of(), request(), Duration.ofSeconds(30));

            try (Reply reply = upstream.send(query, new Cancellation())) {
                assertThat(reply.status()).isEqualTo(200);
            }
        }
    }

    @Test
    void aConnectionThatIsRefusedCountsNoRequest() throws IOException {
        assertThat(start(bridge.deadAddress(), "").post(request()).at("/error/message"))
                .contains("cannot reach");
        bridge.awaitLog("requests=0 notes=unreachable");
    }

    private void fillPool(int connections) {
        together = new CountDownLatch(connections);
        Stream.generate(() -> api.postLater(request()))
                .limit(connections)
                .toList()
                .forEach(answer -> assertThat(answer.join().text()).isEqualTo("ok"));
    }

    private int logged(int lines) {
        until("all turns are logged", () -> bridge.log.size() == lines);
        return COUNT.matcher(bridge.log.toString())
                .results()
                .mapToInt(count -> Integer.parseInt(count.group(1)))
                .sum();
    }

    private void accept() {
        try {
            while (true) {
                Socket socket = listener.accept();
                threads.execute(() -> serve(socket));
            }
        } catch (IOException stopped) {
            // The test is over.
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            while (readRequest(in)) {
                received.incrementAndGet();
                together.countDown();
                together.await();
                Break way = next;
                nanoTime.addAndGet(TimeUnit.MILLISECONDS.toNanos(way == null ? 0 : way.millis));
                socket.getOutputStream().write((way == null ? ANSWER : way.sends).getBytes(UTF_8));
                if (way != null) {
                    if (way.closesWhenTold()) {
                        mayClose.await();
                    }
                    socket.setSoLinger(way.resets, 0);
                    return;
                }
            }
        } catch (IOException | InterruptedException hungUp) {
            // The adapter has given the connection up.
        } finally {
            closed.release();
        }
    }

    private static boolean readRequest(BufferedReader in) throws IOException {
        long length = -1;
        for (String line = in.readLine(); line != null && !line.isEmpty(); line = in.readLine()) {
            length = line.startsWith("Content-Length: ") ? Long.parseLong(line.substring(16)) : length;
        }
        return length >= 0 && in.skip(length) == length;
    }
}
