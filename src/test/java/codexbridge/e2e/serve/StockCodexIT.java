package codexbridge.e2e.serve;

import static codexbridge.testing.Vocabulary.object;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.net.URI;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A Codex that we did not launch, pointed at {@code serve}. */
class StockCodexIT {
    private static final Move OVERFLOW = Move.error(400, "maximum context length is 9 tokens");

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek", "thinking = 'enabled'");

    @AfterEach
    void nothingWasRefused() {
        assertThat(deepseek.refusals).isEmpty();
    }

    private Machine.Running dropIn(String moreConfig) {
        machine.home.write(
                ".config/codex-bridge/config.toml",
                "[routes]\n'gpt-*' = 'deepseek/deepseek-v4-pro'\ncodex-auto-review = 'deepseek/deepseek-flash'");
        Machine.Running server = machine.serve("");
        machine.home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "openai_base_url = '" + server.api().baseUrl() + "'\n" + moreConfig);
        return server;
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "openai"})
    void codexFinishesAToolLoopOverWebSocket(String name) {
        Provider provider = machine.provider(name, "thinking = 'enabled'")
                .then(Move.calls(Move.shell("cat greeting.txt")), Move.say("Done."));
        Machine.Running server = machine.serve("--provider " + name + " --model m");
        machine.home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "model = 'm'\nmodel_provider = 'ws'\n"
                        + "model_providers.ws = { name = 'ws', supports_websockets = true, base_url = '"
                        + server.api().baseUrl() + "' }");
        assertThat(machine.run("codex", "exec", "Read it").succeeded().out()).isEqualTo("Done.\n");
        assertThat(provider.seen).hasSize(2);
        assertThat(provider.lastView().lastResult()).contains("hello");
        assertThat(provider.lastView().system).hasSizeGreaterThan(5_000);
        assertThat(server.err()).contains("warm-up");
    }

    @Test
    void asGpt55ItSearchesForToolsPatchesAndCompacts() {
        Machine.Running server = dropIn("[mcp_servers.words]\nrequired = true\ncommand = 'node'\nargs = ['"
                + Machine.CHECKOUT + "/src/test/resources/mcp-server.js']\n");
        deepseek.then(
                Move.calling("tool_search", "{query: 'reverse a text'}"),
                Move.calling("mcp__words__reverse", "{text: 'drawer'}"),
                Move.calls(Move.patch("greeting.txt", "hello", "bye")),
                OVERFLOW,
                Move.say("What happened so far."),
                Move.say("Done."));
        assertThat(machine.run("codex", "exec", "-m", "gpt-5.5", "-s", Host.WRITING, "Work")
                        .succeeded()
                        .out())
                .isEqualTo("Done.\n");
        assertThat(deepseek.views.get(0).system)
                .startsWith("You are Codex, a coding agent. ")
                .doesNotContain("based on GPT");
        assertThat(deepseek.views.get(0).tools).doesNotContain("mcp__words__reverse");
        assertThat(deepseek.views.get(2).lastResult()).contains("reward");
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("bye\n");
        assertThat(deepseek.lastView().said.toString()).contains("replaced by this summary", "What happened so far.");
        assertThat(server.err()).contains("tool:web_search");
    }

    @Test
    void inCodeModeItRunsScriptsAndCompacts() {
        dropIn("");
        String script =
                "const r = await tools.exec_command({cmd: 'cat greeting.txt', login: false}); text(r.output.toUpperCase());";
        deepseek.then(
                Move.calls(
                        new Move.Call("exec", object("{}").put("input", script).toString())),
                OVERFLOW,
                Move.say("What happened so far."),
                Move.say("Done."));
        assertThat(machine.run("codex", "exec", "-m", "gpt-6-sol", "Work")
                        .succeeded()
                        .out())
                .isEqualTo("Done.\n");
        assertThat(deepseek.views.get(1).lastResult()).contains("HELLO");
        assertThat(deepseek.lastView().said.toString()).contains("replaced by this summary", "What happened so far.");
        assertThat(deepseek.lastView().tools).contains("exec");
        assertThat(deepseek.lastView().system).doesNotContain("based on GPT");
    }

    @Test
    void aReviewGoesThroughTheRoutes() {
        dropIn("review_model = 'codex-auto-review'\n");
        deepseek.then(
                Move.say(
                        "{\"findings\":[],\"overall_correctness\":\"patch is correct\",\"overall_explanation\":\"Nothing to fault.\",\"overall_confidence_score\":0.9}"));
        assertThat(machine.run("codex", "review", "--uncommitted").succeeded().out())
                .contains("Nothing to fault.");
        assertThat(deepseek.lastView().model).isEqualTo("deepseek-flash");
    }

    @Test
    void anExportedProfileReachesTheServerWithItsKey() {
        machine.environment.put("TEAM_KEY", "team-secret");
        machine.home.write(".config/codex-bridge/config.toml", "server.keys = ['$TEAM_KEY']");
        String address =
                URI.create(machine.serve("--provider deepseek").api().baseUrl()).getAuthority();
        machine.home.write(
                ".config/codex-bridge/config.toml", "server.keys = ['$TEAM_KEY']\nserver.listen = '" + address + "'");
        assertThat(machine.inProcess("profile export deepseek").succeeded().out())
                .contains("codex -p codex-bridge-deepseek", "TEAM_KEY");
        assertThat(machine.run("codex", "-p", "codex-bridge-deepseek", "exec", "Hello")
                        .succeeded()
                        .out())
                .isEqualTo("ok\n");

        machine.home.write(
                ".codex/codex-bridge-deepseek.config.toml",
                machine.home.read(".codex/codex-bridge-deepseek.config.toml") + "[tui]\ntheme = 'dark'\n");
        machine.inProcess("profile export deepseek").succeeded();
        assertThat(machine.home.read(".codex/codex-bridge-deepseek.config.toml"))
                .contains("theme = 'dark'")
                .doesNotContain("team-secret", Provider.KEY);
        assertThat(machine.home.read(".codex/config.toml")).isEqualTo(Host.CODEX_CONFIG);
    }

    @ParameterizedTest
    @ValueSource(strings = {".codex/codex-bridge-deepseek.config.toml", ".codex/codex-bridge-deepseek.models.json"})
    void exportOverwritesNoFileThatIsNotOurs(String file) {
        machine.home.write(file, "# mine");
        assertThat(machine.inProcess("profile export deepseek").err()).contains("was not written by codex-bridge");
        assertThat(machine.home.files(".codex")).containsExactlyInAnyOrder(".codex/config.toml", file);
        assertThat(machine.home.read(file)).isEqualTo("# mine");
    }
}
