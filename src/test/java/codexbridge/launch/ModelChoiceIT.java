package codexbridge.launch;

import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Screen;
import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In the real TUI, a turn goes to the model that the user chose. The adapter's body log tells which one was asked. */
class ModelChoiceIT {
    private static final String PROJECT = "model = 'other/pinned'\nmodel_reasoning_effort = 'high'\n";

    @RegisterExtension
    final Machine machine = new Machine();

    private Screen screen;
    private int turns;

    @BeforeEach
    void twoProvidersAndATrustedProject() {
        machine.home.write(
                ".config/codex-bridge/profiles/other.toml",
                "extends = 'demo'\nmodel = 'second'\n[models.'*']\ncontext_window = 99000\nefforts = ['low', 'high']\n[models.pinned]");
        machine.home.write(
                ".codex/config.toml",
                Machine.CODEX_CONFIG + "[projects.'" + machine.home.resolve("project") + "']\ntrust_level = 'trusted'");
        screen = new Screen(machine, "sh");
    }

    /** Has a turn, and returns the model and the effort that the provider was asked for. */
    private String turn() {
        String prompt = "Hello number " + ++turns;
        screen.enter(prompt);
        until("the turn is sent", () -> sent(prompt).isObject());
        screen.await("Worked for");
        return sent(prompt).path("model").asText() + " "
                + sent(prompt).path("reasoning_effort").asText();
    }

    private JsonNode sent(String prompt) {
        return machine.home.files("bodies").stream()
                .filter(file -> file.endsWith("upstream-request.jsonl"))
                .map(file -> parse(machine.home.read(file)))
                .filter(body -> body.path("tools").toString().contains("apply_patch")
                        && body.toString().contains(prompt))
                .findFirst()
                .orElse(list());
    }

    private void launch() {
        screen.enter("codex-bridge run --provider demo --provider other --log-bodies ../bodies")
                .await("medium");
    }

    private void newConversation() {
        screen.enter("/new");
        until("the new conversation begins", () -> {
            if (screen.text().contains("Where should")) {
                screen.press("Enter");
            }
            return !screen.text().contains("Hello number") || screen.text().contains("To continue this session");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"", PROJECT})
    void aChoiceHoldsOverNewAndResume(String projectConfig) {
        machine.home.write("project/.codex/config.toml", projectConfig);
        launch();
        assertThat(turn()).isEqualTo("demo medium");
        screen.enter("/model")
                .await("other/second")
                .choose("other/second")
                .await("Thinking at low")
                .choose("Low")
                .await("other/second low");

        newConversation();
        assertThat(turn()).isEqualTo("second low");
        screen.enter("/resume")
                .await("Resume a previous")
                .await("ago")
                .press("Down")
                .pressUntil("Enter", "Ask Codex")
                .await("› Hello number 1");
        assertThat(turn()).isEqualTo("second low");
    }

    @Test
    void aProjectConfigThatAppearsLaterMovesNothing() {
        launch();
        assertThat(turn()).isEqualTo("demo medium");
        machine.home.write("project/.codex/config.toml", PROJECT);
        newConversation();
        assertThat(turn()).isEqualTo("demo medium");
    }

    /** Codex names only the repository's root to us, which may lie above the folder. */
    @ParameterizedTest
    @ValueSource(strings = {".", ".."})
    void norDoesOneInTheFolderOfAResumedConversation(String repository) {
        machine.home.write("elsewhere/.codex/config.toml", PROJECT);
        machine.home.write(
                ".codex/config.toml",
                machine.home.read(".codex/config.toml") + "\n[projects.'" + machine.home.resolve("elsewhere")
                        + "']\ntrust_level = 'trusted'");
        String thread = machine.sh("cd ../elsewhere && git init -q " + repository
                        + " && codex-bridge run --provider demo -- exec 'Hello number 0'")
                .succeeded()
                .err()
                .replaceFirst("(?s).*session id: (\\S+).*", "$1");
        screen.enter("codex-bridge run --provider demo --provider other --log-bodies ../bodies -- resume " + thread)
                .await("session directory")
                .pressUntil("Enter", "Ask Codex");
        assertThat(turn()).isEqualTo("demo medium");
    }

    @Test
    void anotherVendorsModelIsAQuestion() {
        machine.home.write("project/.codex/config.toml", PROJECT);
        screen.enter("codex-bridge run --provider demo --model other/second --log-bodies ../bodies")
                .await("Use other? [Y/n]");
        screen.press("Enter").await("Ask Codex");
        assertThat(turn()).startsWith("second");
    }
}
