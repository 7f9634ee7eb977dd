package codexbridge.e2e.editors;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.RpcClient;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Hosts that start Codex through a shim, with none of the user's environment. */
class EditorsIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek", Provider.ON_PRO);
    private final String shim = machine.home.resolve("my 'bin'/codex").toString();

    @BeforeEach
    void writeTheShim() {
        machine.home.write(".config/codex-bridge/.env", "TEST_KEY=" + Provider.KEY);
        assertThat(machine.bridge("shim deepseek --output", shim).succeeded().out())
                .contains("chatgpt.cliExecutable", "CODEX_PATH", "codexPathOverride");
    }

    @AfterEach
    void nothingIsLeft() {
        until(
                "every process has ended",
                () -> ProcessHandle.allProcesses()
                        .noneMatch(process ->
                                process.info().commandLine().orElse("").contains(machine.home.path() + "/.codex")));
        until("our files are gone", () -> machine.leftovers().isEmpty());
        assertThat(machine.home.read(".codex/config.toml")).isEqualTo(Host.CODEX_CONFIG);
        assertThat(deepseek.refusals).isEmpty();
    }

    private RpcClient editor() throws IOException {
        RpcClient editor = new RpcClient(
                machine,
                Map.of(),
                shim,
                "-c",
                "features.code_mode_host=true",
                "app-server",
                "--analytics-default-enabled");
        assertThat(editor.call(
                                "initialize",
                                "{clientInfo: {name: 'my_editor', version: '1'}, capabilities: {experimentalApi: true}}")
                        .has("result"))
                .isTrue();
        editor.write("{\"method\":\"initialized\"}\n".getBytes(UTF_8));
        return editor;
    }

    private static String start(RpcClient editor, String more) throws IOException {
        return editor.call("thread/start", "{" + more + "}")
                .at("/result/thread/id")
                .asText();
    }

    private static String say(RpcClient editor, String thread, String text) throws IOException {
        return editor.call("turn/start", "{threadId: '" + thread + "', input: [{type: 'text', text: '" + text + "'}]}")
                .at("/result/turn/id")
                .asText();
    }

    private static JsonNode ending(RpcClient editor) {
        return editor.await(
                        "the turn's end",
                        message -> message.path("method").asText().equals("turn/completed"))
                .at("/params/turn");
    }

    @Test
    void aHostHasATurnWithAToolInterruptsOneAndResumesInANewProcess() throws IOException {
        CompletableFuture<String> held = new CompletableFuture<>();
        deepseek.then(Move.calls(Move.shell("cat greeting.txt; env")), Move.say("Read."), Move.holding("", held))
                .always(view ->
                        view.prompt().equals("Fail") ? Move.error(400, "Said by the provider") : Move.say("ok"));
        RpcClient editor = editor();
        assertThat(each(editor.call("model/list", "{}").at("/result/data"), "/id"))
                .containsExactly("deepseek-v4-pro", "deepseek-flash");
        String thread = start(editor, "");

        say(editor, thread, "Read it");
        assertThat(ending(editor).get("status").asText()).isEqualTo("completed");
        assertThat(deepseek.lastView().lastResult())
                .contains("hello", "CODEX_BRIDGE_TOKEN=\n")
                .doesNotContain(Provider.KEY, "CODEX_BRIDGE_JAVA");

        String turn = say(editor, thread, "Think long");
        until("the provider works", () -> deepseek.seen.size() == 3);
        editor.call("turn/interrupt", "{threadId: '" + thread + "', turnId: '" + turn + "'}");
        assertThat(ending(editor).get("status").asText()).isEqualTo("interrupted");
        until("the provider is told", held::isCancelled);

        say(editor, thread, "Fail");
        assertThat(ending(editor).at("/error/message").asText()).isEqualTo("deepseek: Said by the provider");
        assertThat(editor.hangUp()).isZero();

        editor = editor();
        editor.call("thread/resume", "{threadId: '" + thread + "'}");
        say(editor, thread, "Again");
        ending(editor);
        assertThat(deepseek.lastView().said.toString()).contains("Read it", "Again");
        assertThat(editor.hangUp()).isZero();
    }

    @Test
    void noThreadRunsOnOpenAiButOneCanBeForked() throws IOException {
        String plain = machine.plainConversation();
        RpcClient editor = editor();

        assertThat(List.of(
                        editor.call("thread/resume", "{threadId: '" + plain + "'}"),
                        editor.call("thread/start", "{modelProvider: 'openai'}"),
                        editor.call("thread/start", "{config: {model_provider: 'openai'}}"),
                        editor.call("thread/fork", "{threadId: '" + plain + "', modelProvider: 'openai'}")))
                .allMatch(answer -> answer.at("/error/message").asText().contains("codex-bridge"));
        String deadEnd = editor.call("config/read", "{}")
                .at("/result/config/openai_base_url")
                .asText();
        assertThat(new Api(deadEnd, List.of())
                        .post(deadEnd + "/responses", request())
                        .at("/error/message"))
                .contains("belongs to OpenAI");

        say(
                editor,
                editor.call("thread/fork", "{threadId: '" + plain + "'}")
                        .at("/result/thread/id")
                        .asText(),
                "Go on");
        ending(editor);
        assertThat(deepseek.lastView().results.toString()).contains("marigold");
        editor.hangUp();
    }

    @Test
    void aPickersChoiceHoldsNowAndLaterAndUnknownNamesAreServed() throws IOException {
        deepseek.always(
                view -> view.model.startsWith("deepseek") ? Move.say("ok") : Move.error(400, "Model Not Exist"));
        RpcClient editor = editor();

        assertThat(editor.call(
                                "config/batchWrite",
                                "{edits: [{keyPath: 'model', value: 'deepseek-flash', mergeStrategy: 'upsert'}]}")
                        .at("/result/status")
                        .asText())
                .isEqualTo("ok");
        assertThat(editor.call(
                                "config/value/write",
                                "{keyPath: 'model_reasoning_effort', value: 'max', mergeStrategy: 'replace'}")
                        .has("result"))
                .isTrue();
        assertThat(editor.call("config/read", "{}").at("/result/config/model").asText())
                .isEqualTo("deepseek-flash");
        for (String model : List.of("", "model: 'gpt-5.6-luna'", "model: 'claude-opus-5'")) {
            say(editor, start(editor, model), "Hi");
            assertThat(ending(editor).get("status").asText()).isEqualTo("completed");
        }
        editor.hangUp();
        machine.bridge("deepseek exec Hi").succeeded();

        assertThat(deepseek.views)
                .map(view -> view.model)
                .containsExactly(
                        "deepseek-flash", "deepseek-v4-pro", "claude-opus-5", "deepseek-v4-pro", "deepseek-flash");
        assertThat(deepseek.seen)
                .allMatch(seen -> seen.body().path("reasoning_effort").asText().equals("max"));
    }

    @Test
    void aRefusedSaveChangesNothingAndAPickSpoilsNeitherAPredictionNorTheConfig() throws IOException {
        RpcClient editor = editor();
        String pick = "{edits: [{keyPath: '%s', value: 'deepseek-flash', mergeStrategy: 'upsert'}]%s}";
        assertThat(editor.call("config/batchWrite", pick.formatted("model", ", expectedVersion: 'stale'"))
                        .has("error"))
                .isTrue();
        String thread = start(editor, "");
        say(editor, thread, "Hi");
        ending(editor);
        assertThat(deepseek.lastView().model).isEqualTo("deepseek-v4-pro");

        editor.call("config/batchWrite", pick.formatted("model", ""));
        editor.call("config/batchWrite", pick.formatted("review_model", ""));

        assertThat(editor.call("config/read", "{}")
                        .at("/result/config/review_model")
                        .asText())
                .isEqualTo("deepseek-flash");
        JsonNode fork = editor.call(
                "thread/fork",
                "{threadId: '" + thread + "', ephemeral: true, excludeTurns: true, experimentalPredictionMode: true}");
        assertThat(fork.has("result")).as("%s", fork).isTrue();
        editor.hangUp();
    }

    @Test
    void whatIsNotOursToChangePassesByteForByte() {
        machine.fakeCodex("0.177.3", "cat");
        byte[] lines =
                "not json \u00ff\r\n\n{ \"method\" : \"config/value/write\", \"params\": {\"keyPath\": \"theme\", \"value\": 1.50} }\n[1]\nunended"
                        .getBytes(ISO_8859_1);
        machine.home.write("lines", lines);

        machine.sh("codex-bridge deepseek app-server < ../lines > ../echoed").succeeded();

        assertThat(machine.home.resolve("echoed")).hasBinaryContent(lines);
    }

    @Test
    void theCodexSdkHasTwoTurns() {
        deepseek.then(Move.say("One."), Move.say("Two."));

        assertThat(machine.client("codex-sdk.mjs", shim).succeeded().out()).isEqualTo("One.\nTwo.\n");
        assertThat(deepseek.lastView().said.toString()).contains("First", "Second");
    }

    @Test
    void theAcpAdapterHasATurn() throws IOException {
        machine.needsNamespaces();
        deepseek.always(view -> Move.say("Through ACP."));
        RpcClient editor = new RpcClient(
                machine,
                Map.of(
                        "CODEX_PATH",
                        shim,
                        "PATH",
                        System.getenv("PATH"),
                        "HOME",
                        machine.home.path().toString()),
                Machine.CHECKOUT + "/target/clients/node_modules/.bin/codex-acp");
        editor.call("initialize", "{protocolVersion: 1, clientInfo: {name: 'zed', version: '1'}}");
        String session = editor.call("session/new", "{cwd: '" + machine.home.resolve("project") + "', mcpServers: []}")
                .at("/result/sessionId")
                .asText();

        JsonNode answer =
                editor.call("session/prompt", "{sessionId: '" + session + "', prompt: [{type: 'text', text: 'Hi'}]}");

        assertThat(answer.at("/result/stopReason").asText())
                .as(answer.toString())
                .isEqualTo("end_turn");
        assertThat(String.join("", each(editor.received, "/params/update/content/text")))
                .contains("Through ACP.");
        editor.hangUp();
    }

    @Test
    void aShimReplacesOnlyItsOwnIsNeverTakenForCodexAndOutlivesItsRelease() {
        assertThat(machine.bridge("shim kimi --output greeting.txt").err()).contains("was not written by codex-bridge");
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("hello\n");
        assertThat(machine.bridge("shim kimi --output", shim).succeeded().err()).contains("codex-bridge login kimi");
        machine.environment.put("PATH", Path.of(shim).getParent() + ":" + machine.environment.get("PATH"));

        assertThat(machine.run("codex", "--version").succeeded().out()).startsWith("codex-cli ");
        assertThat(machine.bridge("demo -- --version").succeeded().out()).startsWith("codex-cli ");
        assertThat(Path.of(shim))
                .content()
                .contains("/current/bin/codex-bridge run --provider kimi --")
                .doesNotContain("release.");
    }

    @Test
    void aPathThatNoFileCanHaveIsCodexsToRefuse() {
        machine.fakeCodex("0.177.3", "cat");
        String lines = "{\"id\":1,\"method\":\"thread/resume\",\"params\":{\"path\":\"/a\\ud83d\"}}\n{\"id\":2}\n";
        machine.home.write("lines", lines);
        assertThat(machine.sh("codex-bridge deepseek app-server < ../lines")
                        .succeeded()
                        .out())
                .isEqualTo(lines);
    }

    @Test
    void itEndsWhenTheEditorDiesWhileCodexIsNotReading() {
        machine.fakeCodex("0.177.3", "exec sleep 600");
        assertThat(machine.sh("yes '{}' | head -c 1000000 | codex-bridge deepseek app-server")
                        .status())
                .isEqualTo(137);
    }
}
