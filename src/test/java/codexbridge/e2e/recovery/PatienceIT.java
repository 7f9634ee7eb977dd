package codexbridge.e2e.recovery;

import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the user sees of a wait and of a budget, and how they end either. */
class PatienceIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private Provider awayAfterOneStep() {
        return machine.provider("deepseek", "outage_seconds = 600\n")
                .always(view -> view.endsInResult
                        ? Move.error(503, "under maintenance")
                        : view.prompt().equals("Go") ? Move.calls(Move.shell("true")) : Move.say("Here."));
    }

    @Test
    void execShowsTheCauseAndASignalEndsTheWait() {
        awayAfterOneStep();
        Machine.Running task = machine.startBridge("deepseek exec Go");
        until(
                "the wait is shown",
                () -> task.err()
                        .contains("deepseek is not answering (under maintenance). Waiting for up to 10 minutes"));
        task.signal("TERM");
        assertThat(task.finish().status()).isNotZero();
        assertThat(machine.leftovers()).isEmpty();
    }

    @Test
    void theScreenShowsTheCauseAndEscEndsTheWait() {
        Provider deepseek = awayAfterOneStep();
        machine.trust("project");
        Screen screen = new Screen(machine, "bash --norc").reaching(deepseek);
        screen.enter("codex-bridge deepseek --log ../log")
                .awaitCodex()
                .enter("Go")
                .await("is not answering (under maintenance)")
                .press("Escape")
                .await("interrupted");
        until("the wait has ended", () -> machine.home.read("log").contains("status=499"));
        screen.ask("Are you there?", "Here.");
    }

    @Test
    void aSpentBudgetFailsWithACommandThatGoesOn() {
        Provider provider = machine.provider("custom", "[models.m]\nprice = { input = 0, output = 100000 }\n")
                .always(view -> view.results.size() < 3
                        ? Move.calls(Move.shell("echo " + view.results.size()))
                        : Move.say("Done."));
        machine.configure("budget = 2");
        Machine.Outcome stopped = machine.bridge("custom exec Go");
        assertThat(stopped.status()).isOne();
        assertThat(provider.seen).hasSize(2);
        String id = stopped.err()
                .replaceFirst(
                        "(?s).*the budget is spent: \\$2.00 of \\$2.00. To go on with a new one, run: codex-bridge run --provider custom -- resume ([\\w-]+).*",
                        "$1");
        assertThat(machine.bridge("custom exec resume " + id, "Go on")
                        .succeeded()
                        .out())
                .isEqualTo("Done.\n");
    }

    @Test
    void theCommandOfASpentBudgetKeepsTheCodexProfileAndThePassedVariables() {
        machine.provider("custom", "[models.m]\nprice = { input = 0, output = 100000 }\n")
                .always(view -> Move.calls(Move.shell("echo " + view.results.size())));
        machine.home.write(".codex/work.config.toml", "model_verbosity = 'low'\n");

        assertThat(machine.bridge("custom --budget 1 --pass-env TEAM -p work exec Go")
                        .err())
                .contains(
                        "run: codex-bridge run --provider custom --budget 1 --profile work --pass-env TEAM -- resume ");
    }

    @Test
    void mistakesStopTheLaunchWithTheirRemedy() {
        machine.provider("custom");
        machine.provider("deepseek");
        machine.inProcess("deepseek --budget five").refused("--budget takes an amount");
        machine.inProcess("deepseek --fallback kimmi").refused("Did you mean");
        machine.inProcess("deepseek --fallback kimi").refused("there would be no fallback", "login kimi");
        machine.bridge("deepseek --fallback custom --budget 5 exec Go").refused("custom/m has no price");
        machine.inProcess("use deepseek --here --only").succeeded();
        machine.inProcess("deepseek --fallback custom").refused("nothing of it goes to custom");
    }

    @Test
    void aSavedFallbackIsADestinationOfTheDefaultAlone() {
        machine.provider("deepseek").always(view -> Move.error(402, "Insufficient Balance"));
        machine.provider("glm").always(view -> Move.error(402, "Insufficient Balance"));
        Provider kimi = machine.provider("kimi");
        machine.inProcess("use deepseek --fallback kimi").succeeded();
        assertThat(machine.bridge("glm exec Go").status()).isOne();
        assertThat(kimi.traffic).isEmpty();
        assertThat(machine.bridge("exec Go").succeeded().err())
                .containsSubsequence("work goes only to deepseek (127.0.0.1), kimi", "takes over.");
    }

    @Test
    void aWaitForAnotherProcessesLockIsSaid() throws IOException {
        Machine.Running use;
        try (FileChannel other = FileChannel.open(
                machine.home.write(".config/codex-bridge/.config.toml.tmp", ""), StandardOpenOption.WRITE)) {
            other.lock();
            use = machine.startBridge("use demo");
            until(
                    "the wait is said",
                    () -> use.err().matches("(?s).*waiting for another process that is changing .*config.toml.*"));
        }
        use.finish().succeeded();
    }
}
