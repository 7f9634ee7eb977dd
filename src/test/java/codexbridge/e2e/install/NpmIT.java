package codexbridge.e2e.install;

import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import java.nio.file.Files;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both npm packages, installed offline and with scripts off. The plain one has Node between the user and Java. */
@Tag("slow")
@ParameterizedClass
@ValueSource(strings = {".tgz", "-*.tgz"})
class NpmIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private final String ending;

    NpmIT(String ending) {
        this.ending = ending;
    }

    @BeforeEach
    void install() {
        machine.sh("npm install -g --prefix ~/npm --offline --ignore-scripts " + Machine.CHECKOUT
                        + "/target/npm/codex-bridge-" + Machine.VERSION + ending)
                .succeeded();
        machine.environment.put("PATH", machine.home.resolve("npm/bin") + ":" + machine.environment.get("PATH"));
        // A cache that cannot be written keeps a test from making an archive that it does not need.
        machine.environment.put("XDG_CACHE_HOME", "/dev/null");
    }

    private static boolean hasEnded(ProcessHandle process) {
        return process.info().command().isEmpty();
    }

    @Test
    void theDemoRunsAndTheFirstUseMakesTheStartUpArchive() {
        machine.environment.remove("XDG_CACHE_HOME");
        machine.sh(
                        "mkdir ../bin; for t in sh node git ls readlink cksum find mkdir nohup dirname ln; do ln -s \"$(command -v $t)\" ../bin; done")
                .succeeded();
        String withoutJava =
                ending.equals(".tgz") ? "" : "unset JAVA_HOME; PATH=~/npm/bin:~/bin:" + Machine.CODEX_BIN + "; ";
        machine.home.write("project/one.md", "");

        assertThat(machine.sh(withoutJava + "codex-bridge demo exec 'List the files, then count the Markdown files'")
                        .succeeded()
                        .out())
                .endsWith("Markdown files: 1\n");

        until(
                "the archive is made",
                () -> machine.sh("test -e ~/.cache/codex-bridge/*/classes.java").status() == 0);
        assertThat(machine.sh(withoutJava + "CODEX_BRIDGE_JAVA_OPTS=-Xlog:class+load codex-bridge --version")
                        .out())
                .contains("codexbridge.cli.Main source: shared objects file");
        assertThat(parse(machine.home.read("npm/lib/node_modules/codex-bridge/package.json"))
                        .fieldNames())
                .toIterable()
                .contains("private")
                .noneMatch(field -> field.matches("(?i).*dependencies|scripts"));
    }

    @Test
    void argumentsInputAndTheExitStatusPassExactly() {
        machine.fakeCodex(
                "0.177.3",
                "while [ \"$1\" != exec ]; do shift; done; { printf '<%s>' \"$@\"; cat; env | grep CODEX_BRIDGE_[PJ]; } > got; exit 42");
        String words = "exec '' '*' 'a \"b\" $c' 你好 \"$(printf 'not \\377 text')\" --inspect";

        assertThat(machine.sh("echo input | codex-bridge demo -- " + words).status())
                .isEqualTo(42);

        machine.sh("{ printf '<%s>' " + words + "; echo input; } | cmp - got").succeeded();
    }

    @ParameterizedTest
    @CsvSource({"INT, 130", "TERM, 143", "HUP, 129", "KILL, 137"})
    void aSignalEndsCodexAndWhatItStarted(String signal, int status) {
        machine.fakeCodex(
                "0.177.3", "echo $$ > pid.new; mv pid.new pid; exec node -e 'setInterval(() => {}, 1000)' -- \"$@\"");
        Machine.Running launch = machine.startBridge("demo exec Hi");
        until("Codex runs", () -> Files.exists(machine.home.resolve("project/pid")));
        ProcessHandle codex = ProcessHandle.of(
                        Long.parseLong(machine.home.read("project/pid").strip()))
                .orElseThrow();

        launch.signal(signal);

        assertThat(launch.finish().status()).isEqualTo(status);
        if (signal.equals("KILL") && !ending.equals(".tgz")) {
            machine.fakeCodex("0.177.3", "true");
            machine.bridge("demo exec Hi").succeeded();
        }
        until("all is cleared up", () -> hasEnded(codex) && machine.leftovers().isEmpty());
    }

    @Test
    void theTerminalIsCodexsAndOneCtrlCIsOneSignal() {
        Provider provider = machine.provider("deepseek");
        CompletableFuture<String> finish = new CompletableFuture<>();
        provider.then(Move.holding("", finish));
        machine.home.write(
                "project/ask.js",
                "fetch('http://127.0.0.1:5810/v1/responses', {method: 'POST', headers: {'content-type': 'application/json'}, body: '{\"input\": \"Hi\"}'})"
                        + ".then(reply => console.log('answered', reply.status), () => setTimeout(() => require('child_process').fork('ask.js'), 200))");
        Screen screen = new Screen(machine, "bash --norc")
                .reaching(provider)
                .enter("node ask.js & codex-bridge serve deepseek; echo status $?");
        until("a turn runs", () -> !provider.seen.isEmpty());

        screen.press("C-c").await("stopping").enter("#");
        finish.complete(provider.render(Move.say("Done.")));

        screen.await("answered 200").await("status 0");
        screen.enter("clear; codex-bridge demo")
                .await("Trust")
                .acceptUntilCodex()
                .ask("Hello", "a script, not a model");
    }

    @Test
    void aShimOutlastsAnUpgradeToTheOtherPackage() {
        machine.bridge("shim demo --output ~/codex-demo").succeeded();
        assertThat(machine.home.read("codex-demo")).doesNotContain("node_modules/codex-bridge");

        machine.sh("npm install -g --prefix ~/npm --offline --ignore-scripts " + Machine.CHECKOUT
                        + "/target/npm/codex-bridge-" + Machine.VERSION + (ending.equals(".tgz") ? "-*.tgz" : ".tgz"))
                .succeeded();

        assertThat(machine.sh("env -i XDG_CACHE_HOME=/dev/null ~/codex-demo exec Hello")
                        .succeeded()
                        .out())
                .contains("a script");
    }
}
