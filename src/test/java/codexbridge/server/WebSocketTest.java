package codexbridge.server;

import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Frames;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebSocketTest {
    private static final String FIRST_DELTA = sse("{choices: [{delta: {reasoning_content: 'Hm.', content: 'So'}}]}");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "openai"})
    void aWarmUpIsKeptAndLaterFramesBringOnlyWhatIsNew(String name) {
        Provider provider = bridge.provider(name, "thinking = 'enabled'").then(Move.calling("f", "{}"));
        try (Frames socket = new Frames(bridge.start(name).asCodex())) {
            JsonNode warm = socket.create(
                            request(developer("Rules.")).put("generate", false).put("store", false))
                    .end();
            assertThat(provider.seen).isEmpty();
            JsonNode first = socket.create(
                            request().put("store", false).set("previous_response_id", warm.at("/response/id")))
                    .end();
            JsonNode second = socket.create(
                            request(result(first.findValue("call_id").asText(), "42"))
                                    .set("previous_response_id", first.at("/response/id")))
                    .end();
            assertThat(second.get("type").asText()).isEqualTo("response.completed");
        }
        assertThat(provider.lastView().system).isEqualTo("Rules.");
        assertThat(provider.lastView().results).containsExactly("42");
    }

    @Test
    void anInterruptEndsTheResponseWithItsFinishedItemsAndTheSocketGoesOn() {
        CompletableFuture<String> finish = new CompletableFuture<>();
        bridge.provider("deepseek").then(Move.holding(FIRST_DELTA, finish));
        try (Frames socket = new Frames(bridge.start("deepseek"))) {
            socket.create(request()).upTo("response.output_text.delta");
            JsonNode response =
                    socket.send("{\"type\":\"response.interrupt\"}").end().get("response");
            assertThat(response.at("/incomplete_details/reason").asText()).isEqualTo("interrupted");
            assertThat(each(response.get("output"), "/type")).containsExactly("reasoning");
            until("the provider sees the hang-up", finish::isCancelled);
            assertThat(socket.create(request().set("previous_response_id", response.get("id")))
                            .end()
                            .at("/response/status")
                            .asText())
                    .isEqualTo("completed");
        }
    }

    @Test
    void closingCancelsTheProvidersRequest() {
        CompletableFuture<String> finish = new CompletableFuture<>();
        bridge.provider("deepseek").then(Move.holding(FIRST_DELTA, finish));
        try (Frames socket = new Frames(bridge.start("deepseek"))) {
            assertThat(socket.create(request()).upTo("response.output_text.delta"))
                    .isNotEmpty();
        }
        until("the provider sees the hang-up", finish::isCancelled);
    }

    @Test
    void codexGetsHeartbeatsBeforeTheProviderHasAnswered() {
        bridge.provider("deepseek").then(Move.silence());
        try (Frames socket = new Frames(bridge.start("deepseek").asCodex())) {
            assertThat(socket.create(request()).upTo("response.in_progress")).hasSize(1);
        }
    }

    @Test
    void errorsAreFramesWithAStatusAndTheSocketSurvivesThem() {
        bridge.provider("deepseek").then(Move.status(429, "slow down", "Retry-After", "3"));
        try (Frames socket = new Frames(bridge.start("deepseek"))) {
            List<JsonNode> errors = List.of(
                    socket.create(request()).end(),
                    socket.create(requestWith("{previous_response_id: 'resp_x'}"))
                            .end(),
                    socket.send("{nonsense" + " ".repeat(100_000)).end(),
                    socket.send("{\"type\":\"other\"}").end(),
                    socket.send("[" + ("\"" + "x".repeat(1 << 20) + "\",").repeat(65))
                            .end());
            assertThat(each(errors, "/status")).containsExactly("429", "400", "400", "400", "413");
            assertThat(each(errors, "/error/code"))
                    .containsExactly(
                            "rate_limit_exceeded",
                            "previous_response_not_found",
                            "invalid_json",
                            "unknown_frame",
                            "request_too_large");
            assertThat(errors.get(0).at("/headers/retry-after").asText()).isEqualTo("3");
            assertThat(socket.create(request()).end().get("type").asText()).isEqualTo("response.completed");
        }
    }

    @Test
    void aLargeMessageInManyFragmentsArrivesIntact() {
        Provider provider = bridge.provider("deepseek");
        String text = "zwölf ☕ ".repeat(500_000);
        try (Frames socket = new Frames(bridge.start("deepseek"))) {
            for (int round = 0; round < 5; round++) {
                socket.create(request(user(text))).end();
                assertThat(provider.lastView().prompt().equals(text)).isTrue();
            }
        }
        assertThat(provider.views).hasSize(5);
    }

    @Test
    void theHandshakeNeedsTheKey() {
        bridge.provider("deepseek");
        bridge.folder.write("config.toml", "server.keys = ['server-key']");
        Api api = bridge.start("deepseek");
        assertThatThrownBy(() -> new Frames(api)).hasRootCauseMessage("Unexpected HTTP response status code 401");
        assertThat(api.with("authorization", "Bearer server-key")
                        .get("/v1/responses")
                        .status())
                .isEqualTo(426);
    }

    @ParameterizedTest
    @CsvSource({"deepseek, true", "openai, false"})
    void theHandshakeSaysThatATranslatedWireCountsThinking(String name, boolean says) throws IOException {
        bridge.provider(name);
        try (Socket socket = bridge.start(name).connect()) {
            assertThat(Api.upgrade(socket).contains("x-reasoning-included: true"))
                    .isEqualTo(says);
        }
    }
}
