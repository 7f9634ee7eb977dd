package codexbridge.e2e.launch;

import static codexbridge.testing.Vocabulary.json;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The user's own Codex config beats what we have saved, and no damaged file of ours stops a launch. */
class UserConfigIT {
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
    @Tag("slow")
    void anUntrustedFolderStaysSoThoughItWasTrustedUnderRun(String spelling) throws IOException {
        Files.createSymbolicLink(machine.home.resolve("link"), machine.home.resolve("project"));
        machine.home.write("project/.codex/config.toml", "developer_instructions = 'From the project.'");
        machine.home.write(
                ".codex/config.toml", Host.CODEX_CONFIG + "[projects.'/srv/other']\ntrust_level = 'untrusted'");
        machine.bridge(RUN + " --trust", "Work").succeeded();
        assertThat(projectConfigLoads()).isTrue();

        machine.home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "[projects.'" + machine.home.path() + "/" + spelling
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
    @Tag("slow")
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

    @ParameterizedTest
    @CsvSource({"'', true", "analytics.enabled = true, false"})
    void analyticsAreOffUnlessTheUserHasDecided(String config, boolean turnedOff) {
        machine.home.write(".codex/config.toml", config);
        machine.fakeCodex("0.177.3", "cat \"$CODEX_HOME/$3.config.toml\"");

        assertThat(machine.bridge(RUN).succeeded().out().contains("[analytics]\nenabled = false"))
                .isEqualTo(turnedOff);
    }
}
