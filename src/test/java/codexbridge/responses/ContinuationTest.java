package codexbridge.responses;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.responses.read.Caller;
import codexbridge.responses.read.Request;
import codexbridge.responses.store.ResponseStore;
import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContinuationTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "openai"})
    void aChainCarriesInputAndOutputButNotInstructions(String name) {
        Provider provider = bridge.provider(name, "thinking = 'enabled'").then(Move.calling("f", "{}"));
        Api api = bridge.start(name);
        Answer first = api.post(requestWith("{instructions: 'Once.'}"));
        Answer second = api.post(request(result(
                        first.items("function_call").get(0).get("call_id").asText(), "42"))
                .put("previous_response_id", first.at("/id"))
                .put("stream", false));
        assertThat(api.post(request(user("again")).put("previous_response_id", second.at("/id")))
                        .text())
                .isEqualTo("ok");
        assertThat(provider.lastView().said).containsExactly("go", "again");
        assertThat(provider.lastView().results).containsExactly("42");
        assertThat(provider.lastView().system).isEmpty();
    }

    @Test
    void anotherKeysResponseAndAnUnstoredOneAreUnknown() {
        Provider provider = bridge.provider("deepseek");
        bridge.folder.write("config.toml", "server.keys = ['first-key', 'second-key']");
        Api api = bridge.start("deepseek");
        Api first = api.with("authorization", "Bearer first-key");
        for (Answer refused : List.of(
                api.with("authorization", "Bearer second-key")
                        .post(request()
                                .put(
                                        "previous_response_id",
                                        first.post(request()).at("/id"))),
                first.asCodex()
                        .post(request()
                                .put(
                                        "previous_response_id",
                                        first.post(requestWith("{store: false}"))
                                                .at("/id"))))) {
            assertThat(refused.status()).isEqualTo(400);
            assertThat(refused.at("/error/code")).isEqualTo("previous_response_not_found");
        }
        assertThat(provider.seen).hasSize(2);
    }

    @Test
    void theStoreGrowsLinearlyAndEvictsWhatIsIdle() {
        ResponseStore store = new ResponseStore(100 * 1_500, 0);
        Function<String, Request> after = id -> Request.of(
                request(user("x".repeat(1_000))).put("previous_response_id", id), new Caller("", Map.of(), false));
        store.remember(after.apply(""), json("{id: 'idle'}"));
        String last = "";
        for (int turn = 0; turn < 100; turn++) {
            assertThat(store.complete(after.apply(last)).input()).hasSize(turn + 1);
            store.remember(after.apply(last), json("{id: 'r" + turn + "'}"));
            last = "r" + turn;
        }
        IntStream.range(0, 10).forEach(other -> store.remember(after.apply(""), json("{id: 'other" + other + "'}")));
        assertThatThrownBy(() -> store.complete(after.apply("idle"))).hasMessageContaining("not found");
    }
}
