package codexbridge.e2e.doctor;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.config.Home;
import codexbridge.doctor.Check;
import codexbridge.testing.GoodModel;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DoctorIT {
    private static final List<String> USUAL =
            Check.ids().stream().filter(id -> !id.matches("search|vision")).toList();

    @RegisterExtension
    final Machine machine = new Machine();

    private Map<String, JsonNode> examine(String flags, int status) {
        Machine.Outcome outcome = machine.bridge("doctor --json " + flags);
        assertThat(outcome.status()).as(outcome.err()).isEqualTo(status);
        assertThat(outcome.out().lines())
                .singleElement()
                .asString()
                .doesNotContain(Provider.KEY, machine.home.path().toString());
        assertThat(outcome.err().lines()).allMatch(line -> line.length() <= 80);
        return parse(outcome.out())
                .get("checks")
                .valueStream()
                .collect(Collectors.toMap(check -> check.get("id").asText(), check -> check));
    }

    @ParameterizedTest
    @ValueSource(strings = {"demo", "deepseek", "anthropic", "gemini", "openai", "azure"})
    void everythingPassesOnAWellBehavedProvider(String name) {
        machine.needsNamespaces();
        if (!name.equals("demo")) {
            Provider provider = machine.provider(name).always(GoodModel::reply);
            String list = "{data: [{id: '"
                    + new Home(machine.environment, machine.home.path())
                            .profiles()
                            .load(name)
                            .defaultModel() + "'}]}";
            Stream.of("", "/v1", "/v1beta", "/openai").forEach(root -> provider.pages.put(root + "/models", list));
        }
        Map<String, JsonNode> checks = examine("--provider " + name, 0);
        assertThat(checks).containsKeys(USUAL.toArray(String[]::new)).doesNotContainKey("search");
        assertThat(checks.values()).allSatisfy(check -> {
            assertThat(check.fieldNames()).toIterable().containsExactly("id", "status", "mode", "ms", "detail");
            assertThat(check.get("status").asText()).isEqualTo("pass");
        });
        assertThat(machine.home.files(".codex")).noneMatch(file -> file.contains("sessions"));
    }

    @Tag("slow")
    @Test
    void aBareResponsesProfileNeedsNoFix() {
        Provider server = machine.provider("plain")
                .always(view -> view.prompt().contains("\"") || view.prompt().matches("(List|What).*")
                        ? GoodModel.reply(view)
                        : Move.say("ok"));
        String profile = machine.home.read(".config/codex-bridge/profiles/plain.toml");
        examine("--provider plain --fix", 0);
        assertThat(machine.home.read(".config/codex-bridge/profiles/plain.toml"))
                .isEqualTo(profile);
        assertThat(server.refusals).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "--provider kimi, key, MOONSHOT_API_KEY",
        "--provider kimmi, config, Did you mean",
        "--provider custom, endpoint, --base-url"
    })
    void aBrokenSetUpSkipsTheLiveChecksOnly(String flags, String failing, String advice) {
        machine.home.write(".config/codex-bridge/profiles/custom.toml", "model = 'm'\nbase_url = 'http://127.0.0.1:1'");
        Map<String, JsonNode> checks = examine(flags, 1);
        assertThat(checks.get(failing).get("status").asText()).isEqualTo("fail");
        assertThat(checks.get(failing).get("detail").asText()).contains(advice);
        assertThat(USUAL)
                .allMatch(id -> checks.get(id)
                        .get("status")
                        .asText()
                        .equals(checks.get(id).get("mode").asText().equals("live") ? "skip" : "pass"));
    }

    @Test
    void codexFailsOnAWrongCountAndOnAnAnswerWithoutATool() {
        Provider provider = machine.provider("custom")
                .always(view -> view.endsInResult ? Move.say("There are 99.") : GoodModel.reply(view));
        assertThat(examine("--provider custom --only codex", 1)
                        .get("codex")
                        .get("detail")
                        .asText())
                .contains("There are 99.", "--model");
        provider.always(view -> Move.say("I guess 5"));
        assertThat(examine("--provider custom --only codex", 1)
                        .get("codex")
                        .get("detail")
                        .asText())
                .contains("no command listed", "tool parser");
    }

    @Test
    void anOldCodexFailsItsOwnChecksAndSkipsNoOther() {
        machine.fakeCodex("0.100.0", "exit 2");
        Map<String, JsonNode> checks = examine("--provider demo --only text,codex", 1);
        assertThat(Stream.of("codex-version", "codex", "text")
                        .map(id -> checks.get(id).get("status").asText()))
                .containsExactly("fail", "fail", "pass");
    }

    @Test
    void codexSeesNoKeyEvenWhenAskedForItsVersion() {
        machine.provider("custom");
        machine.fakeCodex("0.177.3", "");
        machine.home.write(
                "fake/codex", "#!/bin/sh\nenv >> '" + machine.home.resolve("seen") + "'\necho codex-cli 0.177.3\n");
        assertThat(examine("--provider custom --only codex", 1)
                        .get("codex-version")
                        .get("status")
                        .asText())
                .isEqualTo("pass");
        assertThat(machine.home.read("seen")).contains("PATH=").doesNotContain(Provider.KEY);
    }

    @Test
    void inATerminalTheReportIsColouredUnlessThatIsTurnedOff() {
        Screen screen = new Screen(machine, "sh")
                .enter("codex-bridge doctor --provider demo --only text")
                .await("first token");
        assertThat(screen.text()).containsPattern("pass  text +live +\\d+ ms").doesNotContain("....");
        assertThat(screen.tmux("capture-pane", "-pe")).contains("\033[32mpass");
        screen.enter("clear; NO_COLOR=1 codex-bridge doctor --provider demo --only timeout")
                .await("504")
                .await("first token");
        assertThat(screen.tmux("capture-pane", "-pe")).doesNotContain("\033[32m");
    }
}
