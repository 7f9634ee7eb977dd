package codexbridge.e2e.serve;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The installed {@code serve}, with its normal heap. */
class ServeIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider provider = machine.provider("custom");

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic"})
    void aConversationAlternatesBetweenTwoProcessesAndLosesNoReasoning(String name) {
        Provider thinker = machine.provider(name, "thinking = 'enabled'")
                .always(view -> new Move.Say("Thought " + view.results.size(), "", List.of(new Move.Call("f", "{}"))));
        List<Machine.Running> servers =
                List.of(machine.serve("--provider " + name), machine.serve("--provider " + name));
        ObjectNode request = request();
        for (int turn = 0; turn < 4; turn++) {
            request = servers.get(turn % 2).api().post(request).replayedAfter(request);
        }
        assertThat(thinker.last()
                        .get("messages")
                        .findValuesAsText(name.equals("deepseek") ? "reasoning_content" : "thinking"))
                .containsExactly("Thought 0", "Thought 1", "Thought 2");
    }

    @Test
    void logsHoldNeitherKeyNorPromptAndBodiesOnlyThePrompt() throws IOException {
        Machine.Running server = machine.serve("--provider custom --verbose --log serve.log --log-bodies bodies");
        provider.then(Move.error(400, "marker-prompt is bad for " + Provider.KEY));
        server.api().post(request(user("marker-prompt")));
        server.api().post(request(user("marker-prompt " + Provider.KEY)).put("model", "m\nforged"));
        server.api().post("{\"input\": marker-prompt".getBytes(UTF_8));
        server.signal("TERM");
        String log = server.finish().succeeded().err() + machine.home.read("project/serve.log");
        assertThat(log)
                .doesNotContain("marker", "\nforged")
                .containsPattern(
                        "model=custom/m_forged stream=true messages=1 tools=1 status=200 input=100 cached=0 output=10 first_ms=\\d+ ms=\\d+");
        assertThat(machine.home.files("project/bodies")).hasSize(6);
        for (String file : machine.home.files("project/bodies")) {
            assertThat(machine.home.read(file))
                    .doesNotContain(Provider.KEY)
                    .contains(file.endsWith("request.jsonl") ? "marker-prompt" : "{");
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(machine.home.resolve(file))))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void sigtermLetsARunningTurnFinish() {
        CompletableFuture<String> finish = new CompletableFuture<>();
        provider.then(Move.holding("", finish));
        Machine.Running server = machine.serve("--provider custom");
        CompletableFuture<Answer> answer = server.api().postLater(request());
        until("the turn runs", () -> !provider.views.isEmpty());
        server.signal("TERM");
        until("it is stopping", () -> server.api().get("/health").status() == 503);
        finish.complete(choices("{delta: {content: 'whole'}}"));
        assertThat(answer.join().text()).isEqualTo("whole");
        server.finish().succeeded();
    }

    @Test
    void aTakenPortOrAnOpenAddressWithoutKeysIsAOneLineError() {
        Map.of(
                        "127.0.0.1:" + provider.port(),
                        "already in use",
                        "0.0.0.0:0",
                        "Set keys under [server]",
                        "5810",
                        "HOST:PORT")
                .forEach((address, words) -> {
                    Machine.Outcome outcome = machine.bridge("serve --provider custom --listen " + address);
                    assertThat(outcome.status()).isEqualTo(2);
                    assertThat(outcome.err().lines()).singleElement().asString().contains(words);
                });
    }
}
