package codexbridge.discovery;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Turns that need the same answer from a provider wait for one request, and need not wait it out. */
class SharedLookUpsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private static long threadsIn(String method) {
        return Thread.getAllStackTraces().values().stream()
                .filter(stack -> Arrays.toString(stack).contains(method))
                .count();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 20})
    void firstTurnsShareOneRequestForTheList(int models) {
        bridge.asksForLists = true;
        Provider provider = bridge.provider("custom");
        CountDownLatch allWait = new CountDownLatch(1);
        provider.routes.put("/models", exchange -> {
            allWait.await();
            Move.status(200, "{\"data\":[]}").write(exchange);
        });
        Api api = bridge.start("custom");

        List<CompletableFuture<Answer>> turns = IntStream.range(0, 20)
                .mapToObj(i -> api.postLater(request().put("model", "m" + i % models)))
                .toList();
        // A turn goes on without a list that is slow.
        assertThat(turns).map(turn -> turn.join().text()).containsOnly("ok");
        allWait.countDown();

        assertThat(provider.fetched).containsExactly("/models");
    }

    @Test
    void aWaitForAModelThatIsLoadingCanBeCancelled() throws IOException {
        bridge.asksForLists = true;
        Provider server = bridge.provider("llamacpp");
        server.routes.put("/props", Move.error(503, "Loading model"));
        Api api = bridge.start("llamacpp");
        Socket impatient = api.sendRaw(request(), "localhost");
        CompletableFuture<Answer> patient = api.postLater(request());
        until("both wait", () -> threadsIn("Cancellation.await") == 2);

        impatient.close();
        bridge.awaitLog("status=499");
        server.routes.clear();

        assertThat(patient.join().text()).isEqualTo("ok");
        assertThat(server.seen).hasSize(1);
    }
}
