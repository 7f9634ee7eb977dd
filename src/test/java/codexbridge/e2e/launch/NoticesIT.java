package codexbridge.e2e.launch;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a launch says is what happens. */
class NoticesIT {
    @RegisterExtension
    final Machine machine = new Machine();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            deepseek exec -c model_reasoning_effort=max | effort max | max
            deepseek --effort medium exec | effort high (the nearest to medium) | high
            deepseek -p ci exec | effort low | low
            deepseek exec --profile=ci --effort none | thinking off | ''
            lmstudio --effort none exec | thinking is left to the provider | ''
            """)
    void theEffortThatIsNamedIsTheOneSent(String line, String notice, String sent) {
        Provider provider = machine.provider(line.split(" ", 2)[0]);
        machine.home.write(".codex/ci.config.toml", "model_reasoning_effort = 'low'");

        assertThat(machine.bridge(line + " Hello")
                        .succeeded()
                        .err()
                        .lines()
                        .findFirst()
                        .orElseThrow())
                .contains(notice);
        assertThat(provider.last().path("reasoning_effort").asText()).isEqualTo(sent);
    }

    @Test
    void aMisspeltEffortForCodexStopsTheLaunchUnlessAFlagReplacesIt() {
        Provider provider = machine.provider("deepseek");
        machine.home.write(".codex/ci.config.toml", "model_reasoning_effort = 'Low'");

        machine.inProcess("deepseek -p ci exec Hello")
                .refused("your Codex profile ci must be one of", "Did you mean \"low\"?");
        machine.inProcess("deepseek exec -c model_reasoning_effort=hihg Hello")
                .refused("-c model_reasoning_effort must be one of");
        assertThat(provider.seen).isEmpty();

        machine.bridge("deepseek -p ci --effort max exec Hello").succeeded();
        assertThat(provider.last().path("reasoning_effort").asText()).isEqualTo("max");
    }

    @Test
    void theUsersCodexProfileAppliesLessItsProviderAndModel() {
        machine.needsNamespaces();
        Provider deepseek = machine.provider("deepseek").then(Move.calls(Move.shell("echo $FROM_CI > made.txt")));
        String profile = """
                model = 'gpt-5.5'
                model_provider = 'other'
                sandbox_mode = 'workspace-write'
                shell_environment_policy.set.FROM_CI = 'yes'
                model_providers.codex-bridge.http_headers.Origin = 'x'
                """;
        machine.home.write(".codex/ci.config.toml", profile);

        assertThat(machine.bridge("deepseek exec -p ci Hello").succeeded().err())
                .contains("--profile ci -- resume");

        assertThat(machine.home.read("project/made.txt")).isEqualTo("yes\n");
        assertThat(deepseek.lastView().model).isEqualTo("deepseek-flash");
        assertThat(machine.home.read(".codex/ci.config.toml")).isEqualTo(profile);
        assertThat(machine.home.read(".config/codex-bridge/state.json")).doesNotContain("FROM_CI");
        assertThat(machine.bridge("deepseek exec -p cj Hello").err()).contains("cj.config.toml does not exist");
    }

    @Test
    void anUnknownModelPointsToTheListAndLeavesNothingToResume() {
        Provider deepseek = machine.provider("deepseek").always(view -> Move.error(400, "Model Not Exist"));
        deepseek.pages.put("/models", "{data: [{id: 'deepseek-flash'}]}");

        assertThat(machine.bridge("deepseek/deepseek-flsh exec Hello").err())
                .contains(
                        "Did you mean \"deepseek-flash\"? `codex-bridge models deepseek`", "Fix: the model is unknown")
                .doesNotContain("to resume");
    }

    @Test
    void aModelThatIsToBeRetiredIsNamedAndNoLongerOffered() {
        machine.provider("anthropic")
                .pages
                .put(
                        "/v1/models",
                        "{data: [{id: 'claude-opus-4-6', lifecycle: 'deprecated', retires_at: '2027-06-01T00:00:00Z'}]}");
        machine.fakeCodex("0.177.3", "cat \"$CODEX_HOME\"/*.models.json");

        assertThat(machine.bridge("anthropic/claude-opus-4-6").succeeded().err())
                .contains("claude-opus-4-6 is to be retired on 2027-06-01");
        assertThat(machine.bridge("anthropic").succeeded().out())
                .contains("claude-opus-4-7")
                .doesNotContain("claude-opus-4-6", "claude-opus-4-5");
    }

    @Test
    void aKeyCommandMayAskOnTheTerminalBeforeCodexHasIt() {
        machine.provider(
                "deepseek",
                "api_key_command = ['sh', '-c', 'tty > tty.txt && echo Passphrase? > $(tty) && read word && echo $word']");
        machine.fakeCodex("0.177.3", "echo Codex has started");

        new Screen(machine, "sh")
                .enter("codex-bridge deepseek exec")
                .await("Passphrase?")
                .enter("a-key")
                .await("Codex has started");

        assertThat(machine.home.read(".config/codex-bridge/tty.txt")).startsWith("/dev/pts/");
    }

    @Test
    void offATerminalAnotherVendorsModelStopsTheLaunch() {
        machine.provider("deepseek");
        machine.fakeCodex("0.177.3", "true");
        Machine.Outcome stray = machine.bridge("run --provider deepseek --model anthropic/claude-sonnet-5-5");
        assertThat(stray.status()).isEqualTo(2);
        assertThat(stray.err()).contains("would go to deepseek", "codex-bridge anthropic/claude-sonnet-5-5");
        assertThat(machine.bridge("run --provider deepseek --model someone/tuned")
                        .succeeded()
                        .err())
                .doesNotContain("would go to");
    }

    @Test
    void escapeCodesInAModelsIdOrAnErrorNeverReachTheTerminal() {
        Provider deepseek = machine.provider("deepseek");
        deepseek.pages.put("/models", "{data: [{id: 'evil\\u001b[2J\\u009b1mmodel'}]}");
        deepseek.thenTwice(Move.error(400, "bad\033]0;title\007\u009B2J request"));
        assertThat(machine.inProcess("models --provider deepseek").out()).contains("deepseek/evilmodel");
        assertThat(machine.bridge("deepseek exec", "Work").err()).contains("deepseek: bad request");
    }
}
