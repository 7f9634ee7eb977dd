package codexbridge.e2e.commands;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Commands leave the user's links, comments and read-only files as they are, and find the paths that the user means. */
class UsersFilesIT {
    private static final String PROFILES = ".config/codex-bridge/profiles/";

    @RegisterExtension
    final Machine machine = new Machine();

    @Test
    void aProfileIsReplacedThroughItsLinkButNotIfItIsReadOnly() throws IOException {
        Path real = machine.home.write("dotfiles/work.toml", "base_url = 'http://127.0.0.1:1'\n");
        Path link = Files.createSymbolicLink(
                Files.createDirectories(machine.home.resolve(PROFILES)).resolve("work.toml"), real);

        machine.inProcess("profile add work --from kimi --force").succeeded();
        assertThat(link).isSymbolicLink();
        assertThat(real).hasContent("extends = \"kimi\"");

        real.toFile().setReadOnly();
        assertThat(machine.inProcess("profile add work --from glm --force").err())
                .contains("it is read-only");
        assertThat(real).hasContent("extends = \"kimi\"");
    }

    @Test
    void anExportKeepsTheCommentsInTheEarlierOne() {
        machine.inProcess("profile export demo").succeeded();
        String file = ".codex/codex-bridge-demo.config.toml";
        String noted = machine.home.read(file).replace("\n[features]", "\n# Mine.\n[features]");
        machine.home.write(file, noted);
        machine.home.write(".config/codex-bridge/config.toml", "server.listen = '127.0.0.1:5999'");

        machine.inProcess("profile export demo").succeeded();

        assertThat(machine.home.read(file)).contains("# Mine.").isEqualTo(noted.replace(":5810", ":5999"));
    }

    @Test
    void aTildeIsTheHomeFolder() {
        machine.environment.putAll(Map.of("CODEX_BRIDGE_HOME", "~/settings", "CODEX_HOME", "~/.codex"));
        machine.fakeCodex("0.177.3", "echo \"$CODEX_HOME\"");

        assertThat(machine.bridge("demo --log=~/log --log-bodies=~/bodies exec Hi")
                        .succeeded()
                        .out())
                .isEqualTo(machine.home.resolve(".codex") + "\n");
        machine.bridge("shim demo --output=~/shim").succeeded();

        assertThat(Stream.of("log", "bodies", "shim", "settings/state.json"))
                .allMatch(name -> Files.exists(machine.home.resolve(name)));
        assertThat(machine.home.resolve("project/~")).doesNotExist();
    }

    @Test
    void stateThatMayNotBeReadIsNotTakenForBroken() {
        machine.needsNamespaces();
        machine.fakeCodex("0.177.3", "true");
        Path state = machine.home.write(".config/codex-bridge/state.json", "{\"version\":1}");

        assertThat(machine.sh("chmod 0 " + state + "; unshare -U codex-bridge demo exec Hi; chmod 600 " + state)
                        .err())
                .contains("permission denied")
                .doesNotContain("broken");

        assertThat(state).hasContent("{\"version\":1}");
    }

    @Test
    void codexsOwnSearchFlagIsOnlyAWarningWhereNothingSearches() {
        machine.provider("mistral");
        machine.fakeCodex("0.177.3", "echo \"$@\"");

        Machine.Outcome outcome =
                machine.bridge("run --provider mistral -- --search").succeeded();

        assertThat(outcome.err()).contains("--search after -- is Codex's own");
        assertThat(outcome.out()).endsWith("--search\n");
    }
}
