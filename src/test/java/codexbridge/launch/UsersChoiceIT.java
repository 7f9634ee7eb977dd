package codexbridge.launch;

import static codexbridge.testing.Vocabulary.json;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The user's own config, keys and processes stay theirs. */
class UsersChoiceIT {
    private static final String RUN = "run --provider deepseek -- exec";
    private static final String STATE = ".config/codex-bridge/state.json";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek");

    private boolean projectConfigLoads() {
        machine.bridge(RUN, "Work").succeeded();
        return deepseek.lastView().system.contains("From the project.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"project", "project/", "link"})
    void anUntrustedFolderStaysSoThoughItWasTrustedUnderRun(String spelling) throws IOException {
        Files.createSymbolicLink(machine.home.resolve("link"), machine.home.resolve("project"));
        machine.home.write("project/.codex/config.toml", "developer_instructions = 'From the project.'");
        machine.home.write(
                ".codex/config.toml", Machine.CODEX_CONFIG + "[projects.'/srv/other']\ntrust_level = 'untrusted'");
        machine.bridge(RUN + " --trust", "Work").succeeded();
        assertThat(projectConfigLoads()).isTrue();

        machine.home.write(
                ".codex/config.toml",
                Machine.CODEX_CONFIG + "[projects.'" + machine.home.path() + "/" + spelling
                        + "']\ntrust_level = 'untrusted'");
        assertThat(projectConfigLoads()).isFalse();
    }

    @Test
    void anyOtherSettingOfTheUsersBeatsASavedOneToo() {
        machine.home.write(
                STATE,
                json("{version: 1, codex: {approval_policy: 'never', tui: {theme: 'saved', animations: false}}}")
                        .toString());
        machine.home.write(".codex/config.toml", "approval_policy = 'untrusted'\ntui.theme = 'own'");
        machine.fakeCodex("0.177.3", "cat \"$CODEX_HOME/$3.config.toml\"");
        assertThat(machine.bridge(RUN).succeeded().out())
                .contains("animations = false")
                .doesNotContain("approval_policy", "theme");
    }

    @Test
    void aKeyThatALoginShellExportsIsBlankAlsoInCodexsSnapshot() {
        machine.environment.remove("TEST_KEY");
        machine.environment.put("SHELL", "/bin/bash");
        machine.home.write(".config/codex-bridge/.env", "TEST_KEY=" + Provider.KEY);
        machine.home.write(".bash_profile", "export TEST_KEY=" + Provider.KEY + " FROM_PROFILE=visible\n");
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

    @Test
    void offATerminalAnotherVendorsModelIsAWarning() {
        machine.fakeCodex("0.177.3", "true");
        assertThat(machine.bridge("run --provider deepseek --model anthropic/claude-sonnet-5-5")
                        .succeeded()
                        .err())
                .contains("would go to deepseek", "add --provider anthropic");
        assertThat(machine.bridge("run --provider deepseek --model someone/tuned")
                        .err())
                .doesNotContain("would go to");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "head -c 300 /dev/zero >",
                "printf '\\377\\376\\000' >",
                "mkfifo",
                "mkdir",
                "ln -s nowhere",
                "ln -s /dev/zero",
                "echo '{\"codex\":{\"tui\":{\"theme\":null}},\"choices\":{\"deepseek\":{\"effort\":\"a b\"}}}' >"
            })
    void aDamagedStateOrAProjectsOddEnvFileDoesNotStopALaunch(String make) {
        machine.home.write(".config/codex-bridge/.env", "");
        machine.home.write(
                ".config/codex-bridge/profiles/deepseek.toml",
                deepseek.profile("deepseek").replace("$TEST_KEY", "$TEST_KEY$UNSET") + "key_optional = true");
        machine.sh(make + " ../" + STATE + " && " + make + " .env && " + make
                        + " ../.codex/codex-bridge-run-0123456789abcdef.models.json")
                .succeeded();
        assertThat(machine.bridge(RUN, "Work").succeeded().out()).isEqualTo("ok\n");
    }

    @Test
    void escapeCodesInAModelsIdOrAnErrorNeverReachTheTerminal() {
        deepseek.pages.put("/models", "{data: [{id: 'evil\\u001b[2J\\u009b1mmodel'}]}");
        deepseek.then(Move.error(400, "bad\033]0;title\007\u009B2J request"));
        assertThat(machine.bridge("models --provider deepseek").out()).contains("deepseek/evilmodel");
        assertThat(machine.bridge(RUN, "Work").err()).contains("deepseek: bad request");
    }
}
