package codexbridge.e2e.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import codexbridge.testing.Api;
import codexbridge.testing.Folder;
import codexbridge.testing.Machine;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files that the release at a899b76 wrote mean the same to the installed command. */
class FilesOfRelease1IT {
    private static final Folder RELEASED = new Folder(Path.of("src/test/resources/released/a899b76"));

    @RegisterExtension
    final Machine machine = new Machine();

    @BeforeEach
    void upgrade() {
        machine.environment.put("WORK_KEY", "work-key-0123");
        RELEASED.files("home")
                .forEach(file ->
                        machine.home.write(file.replaceFirst("home", ".config/codex-bridge"), RELEASED.read(file)));
        RELEASED.files("codex").forEach(file -> machine.home.write("." + file, RELEASED.read(file)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"work", "fast", "everything"})
    void aProfileKeepsEverySetting(String name) {
        ObjectNode now = new TomlFile(
                        "now",
                        machine.inProcess("profile show " + name).succeeded().out())
                .tree();
        ObjectNode then = new TomlFile("then", RELEASED.read(name + ".shown.toml")).tree();

        assertThat(Json.merge(now.deepCopy(), then)).isEqualTo(now);
    }

    @Test
    void savedStateBringsBackTheModelTheEffortAndCodexsSettings() {
        machine.provider("deepseek");
        machine.fakeCodex("0.177.3", "cat \"$HOME\"/.codex/codex-bridge-run-*.config.toml");

        assertThat(machine.bridge("run --provider deepseek -- exec").succeeded().out())
                .contains(
                        "model = \"deepseek-flash\"",
                        "model_reasoning_effort = \"max\"",
                        "theme = \"dracula\"",
                        "[projects.\"/srv/project\"]\ntrust_level = \"trusted\"");
    }

    @Test
    void anExportedProfileDrivesCodexThroughServeAndCanBeExportedAgain() {
        Provider deepseek = machine.provider("deepseek");
        Api api = machine.serve("").api();

        Machine.Outcome outcome = machine.run(
                "codex",
                "-p",
                "codex-bridge-fast",
                "-c",
                "model_providers.codex-bridge.base_url=" + api.baseUrl(),
                "-c",
                "model_providers.codex-bridge.env_key=WORK_KEY",
                "exec",
                "Hello");

        assertThat(outcome.succeeded().out()).isEqualTo("ok\n");
        assertThat(deepseek.lastView().model).isEqualTo("deepseek-flash");
        machine.inProcess("profile export fast").succeeded();
    }
}
