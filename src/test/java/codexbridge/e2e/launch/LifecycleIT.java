package codexbridge.e2e.launch;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LifecycleIT {
    /** A script's way to the profile that it was launched with. */
    private static final String PROFILE = "\"$CODEX_HOME/$3.config.toml\"";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek");

    /** A launch in which the real Codex is running a long command. */
    private Machine.Running busyLaunch() {
        deepseek.then(Move.calls(new Move.Call(
                "exec_command", "{\"cmd\":\"touch started; sleep 300\",\"login\":false,\"yield_time_ms\":30000}")));
        Machine.Running launch = machine.startBridge("run --provider deepseek -- exec -s " + Host.WRITING, "Wait");
        until("the command runs", () -> Files.deleteIfExists(machine.home.resolve("project/started")));
        return launch;
    }

    private void assertNothingRemains(List<ProcessHandle> processes) {
        assertThat(processes).isNotEmpty();
        // A killed orphan stays a zombie, without a command, until something reaps it.
        until(
                "every process has ended",
                () -> processes.stream()
                        .noneMatch(process ->
                                process.isAlive() && process.info().command().isPresent()));
        assertThat(machine.leftovers()).isEmpty();
        assertThat(machine.home.read(".codex/config.toml")).isEqualTo(Host.CODEX_CONFIG);
    }

    /** The statuses are Codex's: 0.177 handles SIGTERM, and 0.169 dies by it. */
    @ParameterizedTest
    @CsvSource({"INT, 1", "TERM, 1|143", "HUP, 129"})
    void aSignalEndsCodexAndLeavesNothing(String signal, String codexStatus) {
        Machine.Running launch = busyLaunch();
        List<ProcessHandle> processes = launch.process.descendants().toList();
        launch.signal(signal);
        assertThat(launch.finish().status()).asString().matches(codexStatus);
        assertNothingRemains(processes);
    }

    @Test
    void theNextLaunchClearsUpAfterAKilledOne() {
        Machine.Running launch = busyLaunch();
        List<ProcessHandle> processes = launch.process.descendants().toList();
        launch.signal("KILL");
        launch.finish();
        assertThat(machine.leftovers()).hasSize(2);
        machine.bridge("run --provider deepseek -- exec", "Hello").succeeded();
        assertNothingRemains(processes);
    }

    @Test
    void launchesSideBySideLeaveEachOtherAlone() throws IOException {
        Machine.Running first = busyLaunch();
        List<String> files = machine.leftovers();
        List<Machine.Running> others = Stream.generate(
                        () -> machine.startBridge("run --provider deepseek -- exec", "Hello"))
                .limit(3)
                .toList();
        others.forEach(other -> assertThat(other.finish().succeeded().out()).isEqualTo("ok\n"));
        assertThat(machine.leftovers()).hasSize(2).hasSameElementsAs(files);
        assertThat(first.process.isAlive()).isTrue();
        for (String file : files) {
            assertThat(PosixFilePermissions.toString(
                            Files.getPosixFilePermissions(machine.home.resolve(".codex/" + file))))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void whatCodexSavedReturnsAndFlagsComeBeforeIt() {
        machine.fakeCodex(
                "0.177.3",
                "sed -i 's/^model = .*/model = \"deepseek-flash\"/; s/^model_reasoning_effort = .*/model_reasoning_effort = \"max\"/' "
                        + PROFILE
                        + "\nprintf '[projects.\"/a \\\\\"b\\\\\"\"]\\ntrust_level = \"trusted\"\\n[tui]\\ntheme = \"dark\"\\n' >> "
                        + PROFILE + "\nkill -9 $PPID");
        machine.bridge("run --provider deepseek");
        machine.fakeCodex("0.177.3", "cat " + PROFILE);
        assertThat(machine.bridge("run --provider deepseek").succeeded().out())
                .contains(
                        "[projects.\"/a \\\"b\\\"\"]\ntrust_level = \"trusted\"",
                        "theme = \"dark\"",
                        "\nmodel_reasoning_effort = \"max\"")
                .startsWith("model = \"deepseek-flash\"");
        assertThat(machine.bridge("run --provider deepseek --model deepseek-v4-pro --effort low")
                        .out())
                .startsWith("model = \"deepseek-v4-pro\"\nmodel_reasoning_effort = \"low\"");
        assertThat(machine.bridge("run --provider demo").out())
                .startsWith("model = \"demo\"\nmodel_reasoning_effort = \"medium\"")
                .contains("theme = \"dark\"");
    }

    @Test
    void stateOfTheFirstReleaseOpensAndABrokenOneIsKept() {
        machine.fakeCodex("0.177.3", "cat " + PROFILE);
        machine.home.write(
                ".config/codex-bridge/state.json",
                json("{version: 1, codex: {tui: {theme: 'old'}}, choices: {deepseek: {model: 'deepseek-flash', effort: 'low'}}}")
                        .toString());
        assertThat(machine.bridge("run --provider deepseek").out())
                .contains("theme = \"old\"", "model = \"deepseek-flash\"", "model_provider = \"codex-bridge\"");
        machine.home.write(".config/codex-bridge/state.json", "{oops");
        assertThat(machine.bridge("run --provider deepseek").succeeded().err()).contains("state.json.broken");
        assertThat(machine.home.read(".config/codex-bridge/state.json.broken")).isEqualTo("{oops");
    }

    @Test
    void argumentsArriveByteForByteInAnyLocaleAndTheStatusReturns() {
        machine.environment.putAll(
                Map.of("CODEX_HOME", machine.home.resolve("a b\\c\"d").toString(), "LC_ALL", "C"));
        machine.fakeCodex(
                "0.177.3",
                "test -f " + PROFILE
                        + " && while [ \"$1\" != exec ]; do shift; done && printf '<%s>' \"$@\" \"$LC_ALL\" | od -An -tx1; exit 42");
        for (String arguments : List.of(
                "exec '' @greeting.txt 'a \"b\" $HOME *' \"$(printf 'gr\\303\\274n')\" -- -p",
                "exec \"$(printf 'caf\\351 %%s')\" \"-'\n\"")) {
            Machine.Outcome outcome = machine.sh("codex-bridge run --provider deepseek -- " + arguments);
            assertThat(outcome.out())
                    .isEqualTo(machine.sh("printf '<%s>' " + arguments + " C | od -An -tx1")
                            .out());
            assertThat(outcome.status()).isEqualTo(42);
        }
    }

    @Test
    void theCatalogListsEveryActiveModelWithWhatItCanSee() {
        machine.provider("gemini");
        machine.fakeCodex("0.177.3", "cat \"$CODEX_HOME/$3.models.json\"");
        JsonNode models = parse(machine.bridge("run --provider deepseek --provider gemini")
                        .out())
                .get("models");
        assertThat(each(models, "/slug")).startsWith("deepseek-flash", "deepseek-v4-pro", "gemini/gemini-3.8-flash");
        assertThat(models.findValues("input_modalities")).startsWith(json("['text', 'image']"), json("['text']"));
    }

    @Test
    void passEnvKeepsAKeyAndTheAdapterNeedsItsToken() {
        machine.fakeCodex(
                "0.177.3",
                "echo \"key=$TEST_KEY\"; url=$(sed -n 's/^base_url = \"\\(.*\\)\"/\\1/p' " + PROFILE + ")\n"
                        + "node -e 'for (const t of [\"\", process.env.CODEX_BRIDGE_TOKEN]) fetch(process.argv[1] + \"/models\", {headers: {authorization: \"Bearer \" + t}})"
                        + ".then(r => console.log(t.length + \":\" + r.status))' \"$url\"");
        assertThat(machine.bridge("run --provider deepseek").out()).contains("key=\n", "0:401", "48:200");
        assertThat(machine.bridge("run --provider deepseek --pass-env TEST_KEY").out())
                .contains("key=" + Provider.KEY);
    }

    @Test
    void theVersionIsAskedOnceUntilCodexChanges() {
        machine.fakeCodex("0.169.0", "");
        machine.home.write(
                "fake/codex", "#!/bin/sh\n[ \"$1\" != --version ] || { echo codex-cli 0.169.0; echo >> asked; }\n");
        machine.bridge("run --provider deepseek").succeeded();
        machine.bridge("run --provider deepseek").succeeded();
        assertThat(machine.home.read("project/asked")).isEqualTo("\n");
        machine.fakeCodex("0.168.9", "touch started");
        Machine.Outcome old = machine.bridge("run --provider deepseek");
        assertThat(old.status()).isEqualTo(2);
        assertThat(old.err()).contains("0.168.9", "too old", "npm install -g @openai/codex");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "run --provider kimi | Set MOONSHOT_API_KEY in the environment",
                "run --provider depseek | Did you mean \"deepseek\"?",
                "run --provider ../x | unknown provider \"..\"",
                "run --provider broken | broken.toml: Is a directory",
                "run | A key is set for: deepseek.",
                "run --provider custom | Set TARGET_URL",
                "run --provider deepseek --effort hihg | Did you mean \"high\"?",
                "run --provider deepseek --base-url localhost:1 | not a web address",
                "run --provider deepseek --api-key-env sk-123 | not the key itself",
                "run --provider deepseek --log greeting.txt/log | cannot write",
                "run --provder deepseek | Did you mean \"--provider\"?",
                "run --provider deepseek -- exec --oss | --oss would bypass the adapter"
            })
    void badInputIsReportedBeforeAnythingStarts(String command, String remedy) {
        machine.home.write(".config/codex-bridge/profiles/broken.toml/x", "");
        machine.fakeCodex("0.177.3", "echo started");
        Machine.Outcome outcome = machine.bridge(command);
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.out()).isEmpty();
        assertThat(outcome.err()).contains(remedy);
        assertThat(outcome.err().lines()).hasSizeLessThanOrEqualTo(5);
        assertThat(machine.leftovers()).isEmpty();
    }

    @Test
    void anAbsentCodexIs127() {
        Machine.Outcome outcome = machine.sh("mkdir bin; ln -s \"$(command -v readlink)\" bin; PATH=$PWD/bin "
                + Machine.PREFIX + "/bin/codex-bridge run --provider deepseek");
        assertThat(outcome.status()).isEqualTo(127);
        assertThat(outcome.err()).contains("npm install -g @openai/codex");
    }

    @Test
    void npmsCodexIsStartedWithoutNodeAndIsToldWhatItsScriptWouldTellIt() {
        Provider deepseek = machine.provider("deepseek").then(Move.calls(Move.shell("env")));
        machine.home.write("no-node/node", "#!/bin/sh\nexit 1\n").toFile().setExecutable(true);
        machine.environment.merge(
                "PATH", machine.home.resolve("no-node").toString(), (path, first) -> first + ":" + path);

        machine.bridge("deepseek exec Look").succeeded();

        assertThat(deepseek.lastView().lastResult())
                .contains("CODEX_MANAGED_BY_NPM=1")
                .containsPattern("CODEX_MANAGED_PACKAGE_ROOT=/.*/node_modules/@openai/codex\\n");
    }

    @Test
    void aCommandThatTakesNoProfileRunsWithoutTheAdapter() {
        assertThat(machine.bridge("run --provider deepseek -- features list")
                        .succeeded()
                        .out())
                .contains("plugins");
    }

    @Test
    void aLaunchOnACopyOfCodexsHomeOnlyDeletesTheCopiedFiles() {
        Machine.Running original = busyLaunch();
        List<ProcessHandle> processes = original.process.children().toList();
        machine.sh("mkdir ../copy && cp -p ../.codex/*.toml ../.codex/*.json ../copy")
                .succeeded();
        machine.environment.put("CODEX_HOME", machine.home.resolve("copy").toString());

        machine.bridge("run --provider deepseek -- exec", "Hello").succeeded();

        assertThat(processes).isNotEmpty().allMatch(ProcessHandle::isAlive);
        assertThat(machine.leftovers()).hasSize(2);
        assertThat(machine.home.files("copy")).noneMatch(file -> file.contains("codex-bridge-run"));
    }

    @Test
    void aProcessThatOnlyNamesAStaleProfileIsNotEnded() {
        machine.fakeCodex("0.177.3", "kill -9 $PPID");
        machine.bridge("run --provider deepseek");
        String name = machine.leftovers().get(0).replaceFirst("\\..*", "");
        Machine.Running bystander = machine.start("sh", "-c", "sleep 300; true", "-p", name);
        machine.fakeCodex("0.177.3", "true");

        machine.bridge("run --provider deepseek").succeeded();

        assertThat(machine.leftovers()).isEmpty();
        assertThat(bystander.process.isAlive()).isTrue();
    }
}
