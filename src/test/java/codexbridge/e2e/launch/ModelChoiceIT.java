package codexbridge.e2e.launch;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Wait.until;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import codexbridge.testing.Machine;
import codexbridge.testing.Screen;
import codexbridge.testing.Vocabulary;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In the real TUI, a turn goes to the model that the user chose. The adapter's body log tells which one was asked. */
class ModelChoiceIT {
    private static final String LAUNCH = "codex-bridge run --provider demo --provider other --log-bodies ../bodies";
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
        machine.trust("project");
        screen = new Screen(machine, "sh");
    }

    private String turn() {
        return turn(false);
    }

    /** Codex also asks for a title then, in a thread of its own. */
    private String firstTurn() {
        return turn(true);
    }

    /** Has a turn, and returns the model and the effort that the provider was asked for. No other request may differ in its model. */
    private String turn(boolean expectsTitle) {
        String prompt = "Hello number " + ++turns;
        screen.ask(prompt);
        if (expectsTitle) {
            until("a title is asked for", () -> sent(prompt).stream().anyMatch(body -> !isTurn(body)));
        }
        assertThat(each(sent(prompt), "/model").stream().distinct()).hasSize(1);
        return sent(prompt).stream()
                .filter(ModelChoiceIT::isTurn)
                .map(body -> body.path("model").asText() + " "
                        + body.path("reasoning_effort").asText())
                .distinct()
                .collect(joining(", "));
    }

    /** The request for a title is the one that has a schema. */
    private static boolean isTurn(JsonNode body) {
        return !body.has("response_format");
    }

    private List<JsonNode> sent(String prompt) {
        return machine.home.files("bodies").stream()
                .filter(file -> file.endsWith("upstream-request.jsonl"))
                .flatMap(file -> machine.home.read(file).lines())
                .filter(body -> body.contains(prompt))
                .map(Vocabulary::parse)
                .filter(JsonNode::isObject)
                .toList();
    }

    private void launch() {
        screen.enter(LAUNCH).awaitCodex();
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
    @Tag("slow")
    void aChoiceHoldsOverNewAndResume(String projectConfig) {
        machine.home.write("project/.codex/config.toml", projectConfig);
        launch();
        assertThat(firstTurn()).isEqualTo("demo medium");
        screen.enter("/model")
                .await("other/second")
                .choose("other/second")
                .await("Thinking at low")
                .choose("Low")
                .await("other/second low");

        newConversation();
        assertThat(firstTurn()).isEqualTo("second low");
        screen.enter("/resume")
                .await("Resume a previous")
                .await("ago")
                .press("Down")
                .acceptUntilCodex()
                .await("› Hello number 1");
        assertThat(turn()).isEqualTo("second low");
    }

    @Test
    void aProjectConfigThatAppearsLaterMovesNothing() {
        launch();
        assertThat(firstTurn()).isEqualTo("demo medium");
        machine.home.write("project/.codex/config.toml", PROJECT);
        newConversation();
        assertThat(firstTurn()).isEqualTo("demo medium");
    }

    static Stream<Arguments> resumedProjects() {
        return Stream.of(
                arguments(PROJECT, ".", ""),
                arguments(PROJECT, "..", ""),
                arguments(PROJECT, "..", "-c include_environment_context=false"),
                arguments("model_reasoning_effort = 'high'", "..", ""));
    }

    /** The repository's root, which Codex names in its metadata, may lie above the folder. */
    @ParameterizedTest
    @MethodSource("resumedProjects")
    @Tag("slow")
    void norDoesOneInTheFolderOfAResumedConversation(String project, String repository, String flags) {
        String thread = conversationElsewhere(project, repository);
        screen.enter(LAUNCH + " -- " + flags + " resume " + thread)
                .await("session directory")
                .acceptUntilCodex();
        assertThat(firstTurn()).isEqualTo("demo medium");
    }

    @Test
    void norWhenThatConversationIsResumedWithoutItsId() {
        conversationElsewhere(PROJECT, "..");
        screen.enter(LAUNCH + " -- resume --last --all --include-non-interactive")
                .await("session directory")
                .acceptUntilCodex();
        assertThat(firstTurn()).isEqualTo("demo medium");
    }

    private String conversationElsewhere(String project, String repository) {
        machine.home.write("here & there/.codex/config.toml", project);
        machine.trust("here & there");
        machine.home.repository("here & there/" + repository);
        return machine.sh("cd '../here & there' && codex-bridge run --provider demo -- exec 'Hello number 0'")
                .succeeded()
                .err()
                .replaceFirst("(?s).*session id: (\\S+).*", "$1");
    }

    @Test
    void anotherVendorsModelIsAQuestion() {
        machine.home.write("project/.codex/config.toml", PROJECT);
        screen.enter("codex-bridge run --provider demo --model other/second --log-bodies ../bodies")
                .await("Use other? [Y/n]");
        screen.press("Enter").awaitCodex();
        assertThat(firstTurn()).startsWith("second");
    }
}
