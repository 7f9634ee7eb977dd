package codexbridge.e2e.destinations;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Editor;
import codexbridge.testing.Machine;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TiedFoldersIT {
    private static final String CONFIG = ".config/codex-bridge/config.toml";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek");
    private final Provider anthropic = machine.provider("anthropic");

    @BeforeEach
    void deepSeekIsTheDefault() {
        machine.configure("# Mine.\ndefault_provider = 'deepseek'");
        machine.home.repository("elsewhere");
    }

    @Test
    void useSavesChangesShowsAndRemovesATieAndNothingElse() {
        String before = machine.home.read(CONFIG);
        machine.inProcess("use claude/claude-opus-5 tavily --here --effort low").succeeded();
        machine.inProcess("use --here --only").succeeded();
        assertThat(machine.home.read(CONFIG))
                .startsWith(before)
                .contains(
                        "[folders.\"" + machine.home.resolve("project") + "\"]",
                        "providers = [\"anthropic\", \"tavily\"]",
                        "only = true",
                        "effort = \"low\"");
        machine.configure("[routes]\nfast = 'deepseek'\nown = 'anthropic'");
        assertThat(machine.inProcess("status").out())
                .contains(
                        "provider    anthropic",
                        "claude-opus-5",
                        "~/project: only anthropic, tavily (here)",
                        "fast -> deepseek (not used here)",
                        "own -> anthropic\n");
        assertThat(machine.inProcess("__complete use claude --here --o").out()).isEqualTo("--only\n");
        assertThat(machine.inProcess("__complete use --here --only deeps").out())
                .isEqualTo("deepseek\n");

        assertThat(machine.inProcess("use kimi --here").err()).contains("Other providers can now be named");
        assertThat(machine.home.read(CONFIG)).doesNotContain("only", "effort", "opus");
        machine.inProcess("use --here --unset").succeeded();
        assertThat(machine.home.read(CONFIG)).startsWith(before).doesNotContain("folders");
        machine.inProcess("use claude --only").refused("--here");
    }

    @Test
    void noFlagLeadsOutOfAFolderWithOnly() {
        machine.configure("search = 'deepseek'\nvision = 'deepseek/deepseek-flash'\nroutes.fast = 'deepseek'");
        machine.inProcess("use claude --here --only").succeeded();
        machine.home.write(".codex/work.config.toml", "model_provider = 'work'");

        for (String flags : List.of(
                "deepseek",
                "claude deepseek",
                "run --model fast",
                "claude --search=deepseek",
                "claude --vision deepseek/deepseek-flash",
                "claude --base-url " + deepseek.url(),
                "claude --search=" + deepseek.url(),
                "run -p work")) {
            machine.inProcess(flags + " exec Hello").refused("is tied to anthropic only");
        }
        for (String flags : List.of("-C", "--add-dir")) {
            machine.sh("cd ../elsewhere && codex-bridge deepseek exec " + flags + " ../project Hello")
                    .refused("is tied to anthropic only");
        }
        Machine.Outcome allowed = machine.bridge("exec Hello");
        assertThat(allowed.err())
                .contains(
                        "web search is off", "pictures are not described", "work goes only to anthropic (127.0.0.1);");
        machine.sh("cd ../elsewhere && codex-bridge deepseek exec resume " + allowed.conversation() + " Again")
                .refused("is tied to anthropic only");
        assertThat(deepseek.traffic).isEmpty();
    }

    @Test
    void theAdapterHoldsAnEditorAndAServerToATieThatIsMadeLater() throws IOException {
        machine.commit();
        machine.sh("git worktree add -q ../tree && mkdir ../loose").succeeded();
        machine.configure("[folders.'~/loose']\nproviders = ['claude']");
        Api server = machine.serve("deepseek").api();
        machine.inProcess("profile export deepseek").succeeded();
        Editor editor = new Editor(machine, "run app-server");
        assertThat(editor.turn(editor.startIn(machine.home.resolve("loose")))
                        .at("/error/message")
                        .asText())
                .contains("is tied to anthropic");
        machine.inProcess("use claude --here --only").succeeded();

        assertThat(editor.turn(editor.startIn(machine.home.resolve("tree")))
                        .at("/error/message")
                        .asText())
                .contains("is tied to anthropic only");
        assertThat(machine.run(
                                "codex",
                                "-p",
                                "codex-bridge-deepseek",
                                "-c",
                                "model_providers.codex-bridge.base_url=" + server.baseUrl(),
                                "exec",
                                "Hello")
                        .err())
                .contains("is tied to anthropic only");
        assertThat(deepseek.seen).isEmpty();

        editor.turn(editor.startIn(machine.home.resolve("elsewhere")));
        assertThat(deepseek.seen).hasSize(1);
        assertThat(anthropic.seen).isEmpty();
        editor.close();
    }
}
