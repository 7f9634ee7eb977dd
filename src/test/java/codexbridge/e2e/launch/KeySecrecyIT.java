package codexbridge.e2e.launch;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** No key reaches Codex or the commands that its model runs. */
class KeySecrecyIT {
    private static final String RUN = "run --provider deepseek -- exec";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek");

    @Test
    void aKeyThatALoginShellExportsIsBlankAlsoInCodexsSnapshot() {
        machine.environment.remove("TEST_KEY");

        machine.home.write(".config/codex-bridge/.env", "TEST_KEY=" + Provider.KEY);
        // Codex takes its shell from the account, whatever SHELL says.
        for (String file : List.of(".profile", ".zprofile")) {
            machine.home.write(file, "export TEST_KEY=" + Provider.KEY + " FROM_PROFILE=visible\n");
        }
        deepseek.then(
                Move.calls(Move.shell("sleep 1")),
                Move.calling(
                        "exec_command",
                        "{cmd: 'env; echo snapshots:; grep -h -e TEST_KEY -e FROM_PROFILE ~/.codex/shell_snapshots/*'}"));

        machine.bridge(RUN, "Look").succeeded();

        assertThat(deepseek.lastView().lastResult())
                .containsSubsequence("FROM_PROFILE=visible", "snapshots:", "FROM_PROFILE")
                .doesNotContain(Provider.KEY);
    }

    @Test
    void whatIsHiddenIsNamedAndSoIsAFileThatUndoesIt() {
        machine.fakeCodex("0.177.3", "echo \"team=$TEAM_KEY\"");
        machine.environment.put("TEAM_KEY", "team-secret");
        machine.home.write(".config/codex-bridge/config.toml", "server.keys = ['$TEAM_KEY']");
        machine.home.write(".bashrc", "case $- in *i*) ;; *) return;; esac\nexport TEST_KEY=" + Provider.KEY);
        Machine.Outcome guarded = machine.bridge(RUN);
        assertThat(guarded.out()).isEqualTo("team=\n");
        assertThat(guarded.err())
                .contains("hidden from Codex: TEAM_KEY, TEST_KEY")
                .doesNotContain(".bashrc");

        machine.home.write(".bashrc", "export TEST_KEY=" + Provider.KEY);
        assertThat(machine.bridge(RUN).err()).contains(".bashrc holds a key").doesNotContain(Provider.KEY);
    }
}
