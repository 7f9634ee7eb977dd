package codexbridge.e2e.commands;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ProfileCommandsIT {
    private static final String WORK = ".config/codex-bridge/profiles/work.toml";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider server = machine.provider("custom");

    @Test
    void aNewProviderIsAddedUsedAndRemovedWithoutCode() {
        String model = "odd \"$MODEL\"\\";
        machine.inProcess(
                        "profile add work --api-key-env TEST_KEY --context-window 64000 --base-url " + server.url()
                                + " --model",
                        model)
                .succeeded();
        assertThat(machine.home.read(WORK))
                .contains("api_key = \"$TEST_KEY\"", "context_window = 64000")
                .doesNotContain(Provider.KEY);
        assertThat(machine.inProcess("profile list").out()).containsPattern("work +yours .* TEST_KEY is set");
        machine.bridge("run --provider work -- exec", "Hello").succeeded();
        assertThat(server.lastView().model).isEqualTo(model);

        machine.inProcess("profile add child --from work").succeeded();
        assertThat(machine.inProcess("profile remove work").err()).contains("child extends work");
        machine.inProcess("profile remove child").succeeded();
        machine.inProcess("profile remove work").succeeded();
        assertThat(machine.home.resolve(WORK)).doesNotExist();
        assertThat(machine.inProcess("profile remove deepseek").err()).contains("is built in");
    }

    @Test
    void nothingIsOverwrittenWithoutForceAndNothingWaitsWithoutATerminal() {
        assertThat(machine.inProcess("profile add work").err()).contains("--base-url");
        assertThat(machine.inProcess("profile add work --from deepseek --wire chta")
                        .err())
                .contains("Did you mean \"chat\"?");
        assertThat(machine.inProcess("profile add work --from deepseek --api-key-env gsk_a1B2c3D4e5F6g7H8i9J0k1L2")
                        .err())
                .contains("not the key")
                .doesNotContain("gsk_");
        assertThat(machine.home.resolve(WORK)).doesNotExist();
        machine.home.write(WORK, "# mine");
        assertThat(machine.inProcess("profile add work --from deepseek").status())
                .isEqualTo(2);
        assertThat(machine.home.read(WORK)).isEqualTo("# mine");
        assertThat(machine.inProcess("profile add work --from deepseek --force")
                        .succeeded()
                        .err())
                .contains("DEEPSEEK_API_KEY");
    }

    @Test
    void forceKeepsEarlierSettingsOnlyOnTheSameBuiltIn() {
        machine.home.write(WORK, "# mine\nextends = 'deepseek'\nmodel = 'old'\ntimeout_seconds = 9\n");

        machine.inProcess("profile add work --model new --force").succeeded();
        assertThat(machine.home.read(WORK))
                .isEqualTo("# mine\nextends = 'deepseek'\nmodel = \"new\"\ntimeout_seconds = 9\n");

        machine.inProcess("profile add work --from claude --force").succeeded();
        assertThat(machine.home.read(WORK)).isEqualTo("extends = \"anthropic\"\n");
        assertThat(machine.home.files(".config")).noneMatch(file -> file.contains(".broken"));
    }

    @Test
    void forceLeavesACopyOfEachProfileThatItCannotRead() {
        List<String> broken = List.of(
                "extends = 'deepsek'\ntimeout_seconds = 9\n",
                "extnds = 'deepseek'\ntimeout_seconds = 9\n",
                "extends = “deepseek”\ntimeout_seconds = 9\n");

        for (String text : broken) {
            machine.home.write(WORK, text);
            assertThat(machine.inProcess("profile add work --from deepseek --force")
                            .succeeded()
                            .err())
                    .contains("none of its settings are kept", WORK + ".broken");
            assertThat(machine.home.read(WORK)).isEqualTo("extends = \"deepseek\"\n");
        }

        assertThat(machine.home.files(".config").stream()
                        .filter(file -> file.startsWith(WORK + ".broken"))
                        .map(machine.home::read))
                .containsExactlyInAnyOrderElementsOf(broken);
        assertThat(machine.inProcess("profile list").succeeded().out()).doesNotContain("broken");
    }

    @Test
    void showMasksSecretsAndPrintsWhatIsInherited() {
        machine.home.write(
                WORK,
                "extends = 'deepseek'\napi_key = 'sk-literal'\nheaders = { Authorization = 'Basic abc', x-team = 'red' }\nquery.sig = 'xyz'");
        assertThat(machine.inProcess("profile show work").succeeded().out())
                .contains("https://api.deepseek.com", "x-team = \"red\"")
                .doesNotContain("sk-literal", "abc", "xyz");
    }

    @Test
    void modelsJoinsTheProfileAndTheProvidersList() {
        assertThat(machine.inProcess("models --provider custom").succeeded().err())
                .contains("cannot be read");
        server.pages.put("/models", "{data: [{id: 'other', context_length: 9000}]}");
        JsonNode models = parse(machine.inProcess("models --provider custom --json")
                        .succeeded()
                        .out())
                .get("models");
        assertThat(each(models, "/id")).containsExactly("custom/m", "custom/other");
        assertThat(each(models, "/context_window")).containsExactly("null", "9000");
    }

    @Test
    void aLocalServersModelIsFoundAndASmallWindowWarnedOf() {
        server.pages.putAll(Map.of(
                "/v1/models", "{data: [{id: 'tiny'}]}", "/api/ps", "{models: [{name: 'tiny', context_length: 4096}]}"));
        assertThat(machine.bridge("run --provider ollama --base-url " + server.url() + "/v1 -- exec", "Hello")
                        .succeeded()
                        .err())
                .contains("4096 tokens, too small", "OLLAMA_CONTEXT_LENGTH");
        assertThat(server.lastView().model).isEqualTo("tiny");
    }

    @Test
    void inATerminalAddAsksAndOffersTheProvidersModels() {
        // The terminal has a network of its own, so the provider is a server started inside it.
        Screen screen = new Screen(machine, "sh")
                .enter("codex-bridge serve --provider demo &")
                .await("listening on");
        screen.enter("codex-bridge profile add work").await("Base URL:").enter("http://127.0.0.1:5810");
        screen.await("[chat]:")
                .press("responses", "Enter")
                .await("empty for none):")
                .press("Enter")
                .await("1  demo/demo")
                .await("Model (")
                .press("1", "Enter")
                .await("saved");
        assertThat(machine.home.read(WORK))
                .isEqualTo("wire = \"responses\"\nmodel = \"demo/demo\"\nbase_url = \"http://127.0.0.1:5810\"\n");
    }
}
