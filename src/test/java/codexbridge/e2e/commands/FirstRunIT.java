package codexbridge.e2e.commands;

import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A new user at a terminal. It has a network of its own, so the provider is a server with a key that is started inside it. */
class FirstRunIT {
    private static final String HOME = ".config/codex-bridge";

    @RegisterExtension
    final Machine machine = new Machine();

    private Screen screen;

    @BeforeEach
    void anEmptyHome() {
        machine.environment.remove("TEST_KEY");
        screen = new Screen(machine, "sh");
    }

    private void startProvider() {
        machine.home.write("server/config.toml", "server.keys = ['" + Provider.KEY + "']");
        machine.home.write(
                HOME + "/profiles/work.toml",
                "wire = 'responses'\nbase_url = 'http://127.0.0.1:5810'\nmodel = 'demo'\napi_key = '$WORK_KEY'\nkey_url = 'https://keys.example.com'");
        screen.enter("CODEX_BRIDGE_HOME=../server codex-bridge serve demo 2>../server/log &");
        until(
                "the provider listens",
                () -> !machine.home.files("server/log").isEmpty()
                        && machine.home.read("server/log").contains("listening"));
    }

    @Test
    void answeringQuestionsAloneLeadsToAFinishedTurn() {
        startProvider();
        screen.enter("MISTRAL_API_KEY=set codex-bridge run").await("Which provider");
        assertThat(screen.text()).containsSubsequence("key is set", "1 mistral", "Others", "2 work", "3 deepseek");

        screen.enter("99")
                .await("Type a number")
                .enter("work")
                .await("https://keys.example.com")
                .await("stays hidden");
        screen.press("sk-wrong", "Enter").await("was refused");
        screen.tmux("set-buffer", "first\nsecond");
        screen.tmux("paste-buffer");
        screen.await("more than one line").press(Provider.KEY, "Enter").await("Save the key");
        screen.press("Enter").await("the default provider?");
        assertThat(screen.tmux("capture-pane", "-pJ", "-S", "-")).doesNotContain(Provider.KEY, "sk-wrong", "second");
        screen.press("Enter")
                .await("is unknown")
                .await("starting in")
                .await("Trust")
                .acceptUntilCodex();
        screen.ask("Hello");
        assertThat(screen.enter("/quit").await("to resume").text())
                .containsSubsequence("To continue this session", "is unknown");

        assertThat(machine.home.read(HOME + "/.env")).isEqualTo("WORK_KEY=" + Provider.KEY + "\n");
        assertThat(machine.home.read(HOME + "/config.toml")).isEqualTo("default_provider = \"work\"\n");
        assertThat(screen.enter("clear; codex-bridge run")
                        .awaitCodex()
                        .enter("/quit")
                        .await("is unknown")
                        .text())
                .doesNotContain("starting in");
    }

    @Test
    void ctrlCAtAnyQuestionRestoresTheTerminalAndWritesNothing() {
        List<List<String>> steps = List.of(
                List.of("Which provider", "claude"),
                List.of("stays hidden", Provider.KEY),
                List.of("Save the key", "y"),
                List.of("default provider?", ""));
        for (int last = 0; last < steps.size(); last++) {
            screen.press(
                    "clear; a=$(stty -g); trap : INT; codex-bridge run; echo status $? $([ $a = $(stty -g) ] && echo restored)",
                    "Enter");
            steps.subList(0, last).forEach(step -> screen.await(step.get(0)).press(step.get(1), "Enter"));

            screen.await(steps.get(last).get(0)).press("C-c").await("status 130 restored");

            assertThat(machine.home.files(".config")).isEmpty();
            screen.press("clear", "Enter");
            screen.awaitGone("status");
        }
    }

    @Test
    void aWindowThatIsTooSmallStopsAndAsks() {
        machine.home.write(HOME + "/profiles/tiny.toml", "extends = 'demo'\nmodels.demo.context_window = 4096");

        screen.enter("codex-bridge tiny exec Hello; echo status $?")
                .await("too small")
                .await("Start anyway? [y/N]")
                .press("Enter")
                .await("status 2");
        assertThat(machine.home.files(HOME)).hasSize(1);

        screen.enter("clear; codex-bridge tiny mcp list; echo again $?")
                .await("Start anyway")
                .press("y", "Enter")
                .await("again 0");
    }

    @Test
    void profileAddAsksAgainAndRecognisesAPastedKey() {
        startProvider();
        screen.enter("codex-bridge profile add team")
                .await("Base URL:")
                .enter("example.com")
                .await("not a web address")
                .enter("http://127.0.0.1:5810");
        screen.await("[chat]:")
                .enter("respones")
                .await("Did you mean")
                .enter("responses")
                .await("empty for none):");
        screen.press(Provider.KEY, "Enter")
                .await("Store it as TEAM_API_KEY?")
                .press("Enter")
                .await("1  demo/demo");
        screen.enter("7").await("Type a number").press("1", "Enter").await("test it with");

        assertThat(screen.text()).doesNotContain(Provider.KEY);
        assertThat(machine.home.read(HOME + "/profiles/team.toml"))
                .contains("$TEAM_API_KEY")
                .doesNotContain(Provider.KEY);
        assertThat(machine.home.read(HOME + "/.env")).contains(Provider.KEY);
    }
}
