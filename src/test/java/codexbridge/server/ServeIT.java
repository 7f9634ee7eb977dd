package codexbridge.server;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.zip.GZIPOutputStream;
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
    void whatWouldExhaustMemoryIsRefusedAndALargePicturePasses() throws IOException {
        Machine.Running server = machine.serve("--provider custom");
        Api api = server.api();
        for (String encoding : List.of("gzip", "zstd")) {
            assertThat(api.with("content-encoding", encoding)
                            .post(bomb(encoding, "{\"input\":\"", "x"))
                            .status())
                    .isEqualTo(413);
        }
        assertThat(api.with("content-encoding", "gzip")
                        .post(bomb("gzip", "{\"input\":[", "{},"))
                        .status())
                .isEqualTo(413);
        assertThat(api.post("[".repeat(1_000_000).getBytes(UTF_8)).status()).isEqualTo(400);

        provider.then((Move.Raw) exchange -> {
            Move.stream("data: ").write(exchange);
            for (int mebibytes = 0; mebibytes < 2048; mebibytes++) {
                exchange.getResponseBody().write("x".repeat(1 << 20).getBytes(UTF_8));
            }
        });
        assertThat(api.post(request()).at("/error/message")).contains("larger than 32 MiB");

        String base64 = "QUJD".repeat(25_000_000 / 3);
        assertThat(api.post(request(user("").set("content", picture(base64)))).text())
                .isEqualTo("ok");
        assertThat(provider.last().findValue("url").asText().endsWith(base64)).isTrue();
        assertThat(server.err().lines())
                .allMatch(line -> line.matches("codex-bridge: listening.*|\\S+Z (model|status)=.*"));
    }

    private static byte[] bomb(String encoding, String start, String filler) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = encoding.equals("gzip") ? new GZIPOutputStream(packed) : new ZstdOutputStream(packed)) {
            out.write(start.getBytes(UTF_8));
            byte[] block = filler.repeat((1 << 20) / filler.length()).getBytes(UTF_8);
            for (int mebibytes = 0; mebibytes < 1100; mebibytes++) {
                out.write(block);
            }
        }
        return packed.toByteArray();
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
