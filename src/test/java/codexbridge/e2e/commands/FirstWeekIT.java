package codexbridge.e2e.commands;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.cli.args.Completer;
import codexbridge.testing.Machine;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What people type in their first days leads somewhere. */
class FirstWeekIT {
    private static final String CONFIG = ".config/codex-bridge/config.toml";

    @RegisterExtension
    final Machine machine = new Machine();

    private List<String> offered(String words, String typed) {
        return machine.inProcess(Completer.COMMAND + " " + words, typed)
                .succeeded()
                .out()
                .lines()
                .toList();
    }

    @Test
    void withADefaultALineForCodexLaunchesButASlipDoesNot() {
        machine.fakeCodex("0.177.3", "echo \"started $*\"");
        assertThat(machine.bridge("exec Hi").err()).contains("codex-bridge use NAME");

        String help = machine.run("codex-bridge").err();
        machine.inProcess("use demo").succeeded();

        for (String line : List.of("exec Hi", "resume --last", "-s read-only", "--yolo", "mcp list")) {
            assertThat(machine.bridge(line).succeeded().out())
                    .startsWith("started")
                    .endsWith(line + "\n");
        }
        assertThat(machine.run("codex-bridge", "Fix the test").succeeded().out())
                .endsWith("Fix the test\n");
        assertThat(machine.bridge("--continue").err()).contains("no conversation to continue");
        assertThat(machine.run("codex-bridge")).isEqualTo(new Machine.Outcome(2, "", help));
        assertThat(machine.bridge("stauts").err()).contains("Did you mean \"status\"?");
        assertThat(machine.bridge("--help").succeeded().out()).contains("Commands:");
    }

    @Test
    @Tag("slow")
    void anAliasOpensCodexAndTheSummaryFitsTheScreen() {
        machine.inProcess("use demo").succeeded();
        machine.trust("project");
        Screen screen = new Screen(machine, "sh").enter("alias codex=codex-bridge");
        screen.enter("codex")
                .awaitCodex()
                .ask("Hello", "a script, not a model")
                .enter("/quit")
                .await("to resume");

        screen.enter("clear; codex --effort high --pass-env SOME_LONG_NAME --continue")
                .await("a script, not a model")
                .awaitCodex()
                .ask("Again")
                .enter("/quit")
                .await("to resume");

        List<String> ours = screen.text()
                .lines()
                .dropWhile(line -> !line.contains("tokens in"))
                .toList();
        assertThat(ours)
                .allMatch(line -> line.length() <= 80)
                .anyMatch(line -> line.matches(" {4}-- resume [\\w-]{36}"));
        screen.enter("clear; codex deepseek-flash </dev/null >/dev/null").await("write\n  deepseek/deepseek-flash");
        assertThat(machine.home.files(".config")).noneMatch(file -> file.endsWith("usage.jsonl"));
    }

    @Test
    void theFirstRunSetsUpAnAddressOfOnesOwn() {
        machine.environment.remove("TEST_KEY");
        machine.fakeCodex("0.177.3", "echo Codex has started");
        Provider provider = Provider.of("azure");
        machine.onClose(provider::close);
        Screen screen = new Screen(machine, "sh")
                .reaching(provider)
                .enter("codex-bridge run exec Hi")
                .await("Which provider");
        assertThat(screen.text())
                .contains("deepseek     deepseek-flash", "at an address of yours", "a server that you run");

        screen.enter("azure")
                .await("AZURE_OPENAI_ENDPOINT:")
                .enter("example.com")
                .await("not a web address")
                .enter(provider.url());
        screen.await("AZURE_OPENAI_DEPLOYMENT")
                .enter("mine")
                .await("stays hidden")
                .press(Provider.KEY, "Enter")
                .await("accepts the key");
        screen.await("Save these answers")
                .press("Enter")
                .await("the default provider?")
                .press("Enter")
                .await("Codex has started");

        assertThat(screen.text().lines())
                .allMatch(line -> line.length() <= 80 || line.strip().startsWith("/"));
        assertThat(machine.bridge("exec Hi").succeeded().err()).contains("azure/mine");
    }

    @Test
    void useChangesOneThingTellsWhatItDropsAndCanBeUndone() {
        machine.provider("deepseek");
        machine.home.write(CONFIG, "# Mine.\nusage = false\n");
        machine.inProcess("use deepseek claude --effort high").succeeded();

        assertThat(machine.inProcess("use --model deepseek-flash").succeeded().err())
                .contains("deepseek/deepseek-flash, effort high, with anthropic");
        assertThat(machine.inProcess("use deepseek/deepseek-v4-pro").succeeded().err())
                .contains("effort high is no longer set");
        assertThat(machine.inProcess("status").out()).containsPattern("effort +thinking off");

        machine.inProcess("use --unset").succeeded();
        assertThat(machine.home.read(CONFIG)).isEqualTo("# Mine.\nusage = false\n");
    }

    @Test
    void useRefusesASlipButNotAModelThatIsNew() {
        Provider deepseek = machine.provider("deepseek");
        deepseek.pages.put("/models", "{data: [{id: 'deepseek-flashx'}]}");

        assertThat(machine.inProcess("use deepseek/deepseek-flsh").err()).contains("Did you mean \"deepseek-flash\"?");
        assertThat(machine.inProcess("use tavily").err()).contains("only searches");
        assertThat(machine.home.resolve(CONFIG)).doesNotExist();

        for (String fine : List.of("deepseek-flashx", "deepseek-v5-pro", "quite-another", "deepseek-flsh --force")) {
            machine.inProcess("use deepseek/" + fine).succeeded();
        }
    }

    @Test
    void statusOutlastsTheDefaultProfile() {
        machine.inProcess("profile add mine --from demo").succeeded();
        machine.inProcess("use mine").succeeded();
        assertThat(offered("profile remove", "")).containsExactly("mine");

        assertThat(machine.inProcess("profile remove mine").succeeded().err()).contains("use --unset");

        assertThat(machine.inProcess("status").succeeded().err()).contains("unknown provider \"mine\"");
        machine.inProcess("use --unset").succeeded();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "version | codex-bridge ",
                "list | openrouter",
                "providers | openrouter",
                "help claude | codex-bridge login anthropic",
                "deepseek-flash | write deepseek/deepseek-flash",
                "use deepseek-flash | write deepseek/deepseek-flash",
                "qwen3:8b | write PROVIDER/MODEL",
                "ollama --base-url http://127.0.0.1:1 exec Hi | Start the server"
            })
    void aGuessLeadsSomewhere(String line, String words) {
        Machine.Outcome outcome = machine.bridge(line);
        assertThat(outcome.out() + outcome.err()).contains(words).doesNotContain("Pass --model");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "[models.qwen3:8b] | needs quotes, as in [models.",
                        "models.org/name.vision = true | needs quotes, as in [models.",
                "api_key_command = [\"C:\\Users\\me\\key.exe\"] | between single quotes",
                        "model = \"a\\qb\" | between single quotes",
                "model = http://a/b | text needs quotes", "model = \"a\\\\b\" x | expected"
            })
    void aSlipInTomlIsExplained(String line, String words) {
        machine.home.write(".config/codex-bridge/profiles/mine.toml", "extends = 'demo'\n" + line);
        assertThat(machine.inProcess("profile show mine").err()).contains("mine.toml:2", words);
    }

    @Test
    void modelsLeavesOutWhatCannotChatAndFilters() {
        machine.provider("groq")
                .pages
                .put("/models", "{data: [{id: 'whisper-large-v3'}, {id: 'playai-tts'}, {id: 'watts-coder'}]}");

        Machine.Outcome table = machine.inProcess("models groq").succeeded();

        assertThat(table.out()).contains("watts-coder").doesNotContain("whisper", "playai");
        assertThat(table.err()).contains("--all also lists 2");
        assertThat(machine.inProcess("models groq --all").out()).contains("whisper");
        assertThat(machine.inProcess("models groq --json").out()).contains("whisper");
        assertThat(machine.inProcess("models groq --filter CODER").out().lines())
                .hasSize(2);
    }

    @Test
    void tabOffersWhatWouldWork() {
        assertThat(offered("deepseek", "e")).containsExactly("exec");
        assertThat(offered("run", "res")).containsExactly("resume");
        assertThat(offered("deepseek", "--search="))
                .contains("--search=tavily", "--search=gemini", "--search=off")
                .doesNotContain("--search=mistral");
        assertThat(machine.inProcess(Completer.COMMAND, "ex").out()).isEmpty();
        machine.inProcess("use demo").succeeded();
        assertThat(machine.inProcess(Completer.COMMAND, "ex").out()).isEqualTo("exec\n");
    }
}
