package codexbridge.config;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.base.UserError;
import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.turn.Cancellation;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(OS.WINDOWS)
class KeyCommandTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;

    /** The script notes each run, whose number is then in {@code $n}. */
    private Api start(String script, String more) {
        bridge.folder.write("key.sh", "echo >> runs; n=$(wc -l < runs)\n" + script);
        provider = bridge.provider("deepseek", "api_key_command = ['sh', 'key.sh', '$(touch injected)']\n" + more);
        return bridge.start("deepseek");
    }

    private int runs() {
        return bridge.folder.read("runs").length();
    }

    @Test
    void itRunsOnceWithoutAShellAndOnlyWhenAKeyIsNeeded() {
        Api api = start("echo ' " + Provider.KEY + " '", "");
        assertThat(bridge.folder.files("runs")).isEmpty();

        assertThat(List.of(api.post(request()).text(), api.post(request()).text()))
                .containsOnly("ok");
        assertThat(runs()).isOne();
        assertThat(bridge.folder.files("injected")).isEmpty();
    }

    @Test
    void anEntrysNotesAreLeftOutAndATurnsRunGetsNoTerminal() {
        bridge.environment.put("GPG_TTY", "/dev/pts/9");

        assertThat(start("echo " + Provider.KEY + "$GPG_TTY; echo 'login: me'", "")
                        .post(request())
                        .text())
                .isEqualTo("ok");
    }

    @Test
    void notesThatFillThePipeAreLeftOutToo() {
        assertThat(start("echo " + Provider.KEY + "; yes note | head -c 300000", "")
                        .post(request())
                        .text())
                .isEqualTo("ok");
    }

    @Test
    void aKeyLastsFiveMinutes() {
        AtomicLong now = new AtomicLong();
        KeyCommand command = new KeyCommand(
                List.of("sh", "-c", "echo key-$$"),
                Variables.NONE,
                Duration.ofMinutes(1),
                () -> Instant.ofEpochSecond(now.get()));
        String first = command.key(new Cancellation());

        now.set(299);
        assertThat(command.key(new Cancellation())).isEqualTo(first);
        now.set(300);
        assertThat(command.key(new Cancellation())).isNotEqualTo(first);
        assertThat(command.secrets().mask(first + " " + command.key(new Cancellation())))
                .isEqualTo("**** ****");
    }

    @Test
    void afterA401ItRunsOnceMore() {
        Api api = start("[ $n = 1 ] && echo expired-token || echo " + Provider.KEY, "");

        assertThat(api.post(request()).text()).isEqualTo("ok");
        assertThat(provider.refusals).hasSize(1);
        bridge.awaitLog("key-renewed");
    }

    @ParameterizedTest
    @CsvSource({"echo wrong-token-$n, 2", "echo wrong-token, 1"})
    void aKeyThatStaysRefusedFailsWithItsOrigin(String script, int requests) {
        assertThat(start(script, "").post(request()).at("/error/message")).contains("the key is from the command `sh`");
        assertThat(provider.seen).hasSize(requests);
        assertThat(runs()).isEqualTo(2);
    }

    @Test
    void aKeyThatCameInMidRequestIsMaskedToo() {
        Api api = start("[ $n = 1 ] && echo expired-token || echo " + Provider.KEY, "");
        provider.thenTwice(Move.error(400, "neither expired-token nor " + Provider.KEY));

        assertThat(api.post(request()).at("/error/message")).endsWith("neither **** nor ****");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            echo hush; echo hush >&2; exit 3 | ended with status 3
            true | printed nothing
            echo hush; echo hush | more than a key
            echo hush; sleep 600 | did not end within 1 s
            yes hush | did not end within 1 s
            """)
    void aCommandThatFailsIsNamedAndItsOutputIsNot(String script, String words) {
        Answer answer = start(script, "timeout_seconds = 1").post(request());

        assertThat(answer.at("/error/message"))
                .contains("api_key_command, `sh`", words)
                .doesNotContain("hush");
        assertThat(provider.seen).isEmpty();
        assertThat(ProcessHandle.current()
                        .descendants()
                        .map(process -> process.info().commandLine().orElse("")))
                .noneMatch(line -> line.contains("hush"));
    }

    @Test
    void aMissingProgramStopsACommandWithTheRemedy() {
        bridge.provider("deepseek", "api_key_command = ['no-such-program']");

        assertThatThrownBy(() -> Readiness.require(
                        bridge.providers("", "deepseek"), bridge.home().profiles()))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("`no-such-program`, cannot be started");
    }

    @Test
    void aKeyThatIsNamedLaterReplacesTheCommand() {
        bridge.folder.write("profiles/a.toml", "extends = 'deepseek'\napi_key_command = ['false']");

        assertThat(bridge.home()
                        .profiles()
                        .load("a", object("{api_key: '$TEST_KEY'}"))
                        .credentials()
                        .source()
                        .key(new Cancellation()))
                .isEqualTo(Provider.KEY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"'pass show x'", "[]", "['']", "['a', 1]"})
    void onlyAListOfWordsIsACommand(String value) {
        bridge.folder.write("profiles/a.toml", "api_key_command = " + value);

        assertThatThrownBy(() -> bridge.home().profiles().load("a"))
                .hasMessageContaining("a.toml:1: api_key_command must be a list of a program");
    }

    @ParameterizedTest
    @CsvSource({"'echo " + Provider.KEY + "', 200", "exit 3, 401"})
    void turnsShareOneRunAndItsEndAndOneThatIsCancelledLeavesAtOnce(String ending, int status) throws IOException {
        Api api = start("until [ -e go ]; do sleep 0.05; done; " + ending, "");
        Socket impatient = api.sendRaw(request(), "localhost");
        List<CompletableFuture<Answer>> turns =
                Stream.generate(() -> api.postLater(request())).limit(5).toList();
        until(
                "all wait for the key",
                () -> Thread.getAllStackTraces().values().stream()
                                .filter(stack -> Arrays.toString(stack).contains("KeyCommand.key"))
                                .count()
                        == 6);

        impatient.close();
        bridge.awaitLog("status=499");
        bridge.folder.write("go", "");

        assertThat(turns).map(turn -> turn.join().status()).containsOnly(status);
        assertThat(runs()).isOne();
        // A failure is not kept for the turn after it.
        api.post(request());
        assertThat(runs()).isEqualTo(status == 200 ? 1 : 2);
    }

    @Test
    void onlyTheLatestKeysAreKeptForMasking() {
        AtomicLong now = new AtomicLong();
        KeyCommand command = new KeyCommand(
                List.of("sh", "-c", "echo key-$$-"),
                Variables.NONE,
                Duration.ofMinutes(1),
                () -> Instant.ofEpochSecond(now.get()));
        List<String> keys = Stream.generate(() -> {
                    now.addAndGet(301);
                    return command.key(new Cancellation());
                })
                .limit(66)
                .toList();
        assertThat(keys).map(command.secrets()::mask).filteredOn("****"::equals).hasSize(64);
    }

    @Test
    void aTildeInItsWordsIsTheHomeFolder() {
        bridge.folder.write("bin/key", "#!/bin/sh\ncat \"$1\"").toFile().setExecutable(true);
        bridge.folder.write("secret", Provider.KEY);
        bridge.provider("deepseek", "api_key_command = ['~/bin/key', '~/secret']");
        assertThat(bridge.start("deepseek").post(request()).text()).isEqualTo("ok");
    }
}
