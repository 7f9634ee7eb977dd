package codexbridge.e2e.launch;

import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Screen;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TuiIT {
    @RegisterExtension
    final Machine machine = new Machine();

    @Test
    void trustIsAskedOnceAndAKilledTuiGivesTheTerminalBack() {
        Screen screen = new Screen(machine, "sh");
        screen.enter("stty -g > before; codex-bridge run --provider demo")
                .await("Trust this folder")
                .pressUntil("Enter", "demo medium");
        screen.ask("List the Markdown files", "Markdown files: 0").pressUntil("C-c", "-- resume ");
        assertThat(machine.home.read(".codex/config.toml")).isEqualTo(Host.CODEX_CONFIG);

        screen.enter("clear; codex-bridge run --provider demo; echo status $?; stty -g > after")
                .await("demo medium");
        screen.ask("Hello", "a script, not a model");
        assertThat(screen.text()).doesNotContain("Trust this folder");
        screen.shell()
                .descendants()
                .filter(process -> process.info().command().orElse("").endsWith("/java"))
                .forEach(ProcessHandle::destroy);

        screen.await("status 143");
        until(
                "the modes are written",
                () -> Files.exists(machine.home.resolve("project/after"))
                        && !machine.home.read("project/after").isEmpty());
        assertThat(machine.home.read("project/after")).isEqualTo(machine.home.read("project/before"));
        assertThat(screen.tmux("display", "-p", "#{alternate_on}#{cursor_flag}#{mouse_any_flag}"))
                .isEqualTo("010\n");
        assertThat(machine.leftovers()).isEmpty();
    }
}
