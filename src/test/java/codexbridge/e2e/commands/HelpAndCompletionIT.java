package codexbridge.e2e.commands;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.cli.Main;
import codexbridge.cli.args.Completer;
import codexbridge.testing.Machine;
import codexbridge.testing.Screen;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

class HelpAndCompletionIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private static Stream<CommandSpec> commands(CommandSpec command) {
        return Stream.concat(
                Stream.of(command),
                command.subcommands().values().stream().flatMap(inner -> commands(inner.getCommandSpec())));
    }

    private List<String> offeredAfter(CommandSpec command, String typed) {
        return machine.inProcess(command.qualifiedName().replace("codex-bridge", Completer.COMMAND), typed)
                .succeeded()
                .out()
                .lines()
                .toList();
    }

    private List<String> offeredByFish(String line) {
        return machine.run(
                        "fish",
                        "--no-config",
                        "-c",
                        "codex-bridge completion fish | source; complete -C $argv[1]",
                        line)
                .succeeded()
                .out()
                .lines()
                .toList();
    }

    @Test
    void everyCommandHasHelpWithAnExampleAndAManPage() {
        machine.needs("man");
        assertThat(machine.bridge("--version").out()).isEqualTo("codex-bridge " + Machine.VERSION + "\n");
        assertThat(machine.bridge("deepseek -V").out()).isEqualTo("codex-bridge " + Machine.VERSION + "\n");
        assertThat(machine.inProcess("help profile add").succeeded().out())
                .isEqualTo(machine.bridge("profile add --help").out());
        assertThat(machine.run("codex-bridge").err()).contains("Commands:", "Examples:");
        for (CommandSpec command : commands(Main.model()).toList()) {
            String[] options = command.optionsMap().keySet().toArray(String[]::new);
            assertThat(machine.inProcess((command.qualifiedName() + " --help").replace("codex-bridge ", ""))
                            .succeeded()
                            .out())
                    .contains("Examples:")
                    .contains(options);
            Machine.Outcome page =
                    machine.run("man", "--warnings", command.qualifiedName("-")).succeeded();
            assertThat(page.out())
                    .contains("EXAMPLES", "FILES", "ENVIRONMENT", "EXIT STATUS")
                    .contains(options);
            assertThat(page.err()).isEmpty();
        }
    }

    @Test
    void completionOffersExactlyTheCommandsAndFlagsThatExist() {
        machine.needs("fish");
        for (CommandSpec command : commands(Main.model()).toList()) {
            assertThat(offeredAfter(command, "--"))
                    .containsExactlyInAnyOrderElementsOf(command.options().stream()
                            .map(OptionSpec::longestName)
                            .toList());
            if (!command.subcommands().isEmpty()) {
                assertThat(offeredAfter(command, ""))
                        .containsExactlyInAnyOrderElementsOf(
                                command.subcommands().keySet());
            }
        }
        assertThat(offeredByFish("codex-bridge run --"))
                .containsExactlyInAnyOrderElementsOf(
                        offeredAfter(Main.model().subcommands().get("run").getCommandSpec(), "--"));
        assertThat(offeredByFish("codex-bridge "))
                .containsExactlyInAnyOrderElementsOf(Main.model().subcommands().keySet());
        assertThat(offeredByFish("codex-bridge login cl")).containsExactly("claude");
        assertThat(offeredByFish("codex-bridge deepseek/deepseek-f")).containsExactly("deepseek/deepseek-flash");
        assertThat(offeredByFish("codex-bridge deepseek -m deepseek-f")).containsExactly("deepseek-flash");
        assertThat(offeredByFish("codex-bridge help profile a")).containsExactly("add");
        assertThat(offeredByFish("codex-bridge run --provider deepseek --effort "))
                .containsExactlyInAnyOrder("none", "low", "high", "max");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "bash --norc | . /usr/share/bash-completion/bash_completion",
                "zsh -f | fpath+=($XDG_DATA_HOME/zsh/site-functions); autoload compinit; compinit -u",
                "zsh -f | autoload compinit; compinit -u; source <(codex-bridge completion zsh)",
                "fish | set fish_autosuggestion_enabled 0"
            })
    void tabCompletesInARealShell(String shell, String setUp) {
        machine.needs(shell.split(" ", 2)[0]);
        if (setUp.startsWith(". ")) {
            machine.needsFile(setUp.substring(2));
        }
        machine.environment.putAll(Map.of("XDG_DATA_HOME", Machine.PREFIX + "/share"));
        machine.home.write(
                ".config/codex-bridge/profiles/workplace.toml", "extends = 'deepseek'\nmodels.'qwen:32b' = {}");
        Screen screen = new Screen(machine, shell)
                .press(setUp + "; echo re''ady", "Enter")
                .await("ready");
        screen.press("codex-bridge ru", "Tab")
                .await("codex-bridge run ")
                .press("--prov", "Tab")
                .await("--provider ")
                .press("workp", "Tab")
                .await("workplace ");
        screen.press("--model=qwen:", "Tab")
                .await("qwen:32b ")
                .press("--effort ma", "Tab")
                .await("--effort max ")
                .press("--log gree", "Tab");
        assertThat(screen.await("eting.txt").text()).contains("--provider workplace --model=qwen:32b");
    }
}
