package codexbridge.e2e.commands;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoginAndUseIT {
    private static final String ENV = ".config/codex-bridge/.env";
    private static final String CONFIG = ".config/codex-bridge/config.toml";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek");

    @BeforeEach
    void noKey() {
        machine.environment.remove("TEST_KEY");
    }

    private Machine.Outcome login(String input) {
        machine.home.write("input", input);
        Machine.Outcome outcome = machine.sh("cat ../input | codex-bridge login DeepSeek");
        assertThat(outcome.out() + outcome.err()).doesNotContain(Provider.KEY);
        return outcome;
    }

    @Test
    void offATerminalEachErrorHasTheCommandToPaste() {
        assertThat(machine.bridge("run exec Hi").err())
                .contains("\n  codex-bridge login deepseek\n  codex-bridge use deepseek\n");
        assertThat(machine.inProcess("use deepseek/deepseek-flash --effort high")
                        .succeeded()
                        .err())
                .contains("login deepseek");
        assertThat(machine.bridge("run exec Hi").err()).endsWith("\n  codex-bridge login deepseek\n");

        assertThat(login(Provider.KEY + "\r\n").succeeded().err()).contains("accepts the key");
        assertThat(machine.bridge("run exec --json Hi").succeeded().err())
                .contains("deepseek/deepseek-flash, effort high");
        assertThat(deepseek.last().get("reasoning_effort").asText()).isEqualTo("high");

        JsonNode status = parse(machine.bridge("status --json").succeeded().out());
        assertThat(status.get("default"))
                .isEqualTo(json("{provider: 'deepseek', model: 'deepseek-flash', effort: 'high', more_providers: []}"));
        assertThat(status.toString()).contains("TEST_KEY in ").doesNotContain(Provider.KEY);
        assertThat(status.at("/codex/version").asText()).matches("0\\.\\d+\\.\\d+");

        machine.inProcess("logout deepseek").succeeded();
        assertThat(machine.home.read(ENV)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"'', empty", "' |', empty", "one|two, more than one line", "sk-é, ASCII", "sk-wrong, refused"})
    void aBadKeyIsNotStored(String input, String words) {
        Machine.Outcome outcome = login(input.replace('|', '\n'));

        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).contains(words);
        assertThat(machine.home.resolve(ENV)).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({
        "402, Insufficient Balance",
        "503, down",
        "403, this model requires a subscription",
        "403, Forbidden",
        "401, Missing scopes: model.request"
    })
    void oneThatCannotBeCheckedIsStoredWithAWarning(int status, String message) {
        deepseek.then(Move.error(status, message));

        assertThat(login(Provider.KEY).succeeded().err()).contains("warning", message);
        assertThat(machine.home.read(ENV)).isEqualTo("TEST_KEY=" + Provider.KEY + "\n");
    }

    @Test
    void aKeyAsAnArgumentIsNotRepeatedAndAHomeThatCannotBeWrittenGetsTheRemedy() {
        assertThat(machine.bridge("login deepseek " + Provider.KEY).err()
                        + machine.bridge("login " + Provider.KEY).err())
                .contains("never an argument")
                .doesNotContain(Provider.KEY);
        machine.needsNamespaces();

        // In a user namespace of its own, even root is held to a folder's permissions.
        assertThat(machine.sh("mkdir -m 555 ../fixed; CODEX_BRIDGE_HOME=../fixed unshare -U codex-bridge use demo")
                        .err())
                .contains("cannot write", "CODEX_BRIDGE_HOME");
    }

    @Test
    void useChangesOnlyItsOwnLinesAndBeatsAnEarlierChoiceInCodex() {
        String text =
                "\uFEFF# mine\r\ndefault_provider = 'kimi' # for now\r\ndefault_model = 'k'\r\n\r\n[routes]\r\nfast = 'demo'";
        machine.home.write(CONFIG, text.getBytes(UTF_16LE));
        machine.home.write(
                ".config/codex-bridge/state.json",
                json("{version: 1, choices: {demo: {model: 'fast', effort: 'low'}},"
                                + " codex: {projects: {'/srv/a': {trust_level: 'trusted'}}}}")
                        .toString());

        machine.inProcess("use demo claude").succeeded();

        assertThat(machine.home.resolve(CONFIG))
                .hasBinaryContent(text.replace("'kimi'", "\"demo\"")
                        .replace("default_model = 'k'", "more_providers = [\"anthropic\"]")
                        .getBytes(UTF_16LE));
        assertThat(machine.bridge("status").succeeded().out())
                .contains("model       demo\n", "also        anthropic\n", "trusted     /srv/a\n");
    }

    @Test
    void pipedTablesHaveWholeNamesAndARowALineAndMarkTheDefault() {
        machine.inProcess("use fireworks").succeeded();
        machine.provider("custom").pages.put("/models", "{data: [{id: '" + "long-".repeat(13) + "'}]}");

        String tables = machine.inProcess("profile list").succeeded().out()
                + machine.inProcess("models").succeeded().out()
                + machine.sh("TEST_KEY=x codex-bridge models custom")
                        .succeeded()
                        .out();

        assertThat(tables).contains("\nfireworks * ", "kimi-k3 *", "custom/" + "long-".repeat(13));
        assertThat(tables.lines()).noneMatch(line -> line.startsWith(" ") || line.contains("…"));
        machine.home.write(".config/codex-bridge/.env", "OPENROUTER_API_KEY=" + Provider.KEY);
        assertThat(machine.bridge("status").succeeded().out().lines())
                .anyMatch(line -> line.endsWith("openrouter: **** from OPENROUTER_API_KEY in our .env"));
        assertThat(parse(machine.inProcess("profile list --json").out()).get("profiles"))
                .filteredOn(profile -> profile.get("default").asBoolean())
                .map(profile -> profile.get("key_variable").asText())
                .containsExactly("FIREWORKS_API_KEY");
    }
}
