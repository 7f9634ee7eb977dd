package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.GoodModel;
import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.PickyDialect;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The real Codex on providers that no profile describes. */
class UnknownProvidersIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private static Move task(View view) {
        if (!view.prompt().startsWith("Greet")) {
            return GoodModel.reply(view);
        }
        return switch (view.results.size()) {
            case 0 -> Move.calls(Move.shell("cat greeting.txt"));
            case 1 -> Move.calls(Move.patch("greeting.txt", "hello", "hello, world"));
            default -> Move.say("{\"done\":true}");
        };
    }

    private Machine.Outcome finishTask(String effort) {
        machine.home.write("project/greeting.txt", "hello\n");
        machine.home.write("schema.json", "{\"type\":\"object\"}");
        Machine.Outcome outcome = machine.bridge("run --provider custom --effort " + effort + " -- exec -s "
                        + Host.WRITING + " --output-schema ../schema.json Greet")
                .succeeded();
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("hello, world\n");
        return outcome;
    }

    /** The names in the catalog that a launch gives Codex, each with its window. */
    private List<String> offered(String flags) {
        machine.fakeCodex("0.177.3", "cat \"$HOME\"/.codex/codex-bridge-run-*.models.json");
        return parse(machine.bridge("run " + flags + " -- exec").succeeded().out())
                .get("models")
                .valueStream()
                .filter(model -> model.get("visibility").asText().equals("list"))
                .map(model -> model.get("slug").asText() + " " + model.get("context_window"))
                .toList();
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void aBareProfileFinishesATaskAndAFixSparesTheRefusalsThatLoseNothing(long seed) {
        PickyDialect dialect = PickyDialect.seeded(seed);
        Provider provider = new Provider(dialect).always(UnknownProvidersIT::task);
        machine.onClose(provider::close);
        machine.environment.putAll(Map.of("TARGET_URL", provider.url(), "MODEL", "m"));

        assertThat(finishTask("high").err())
                .as(dialect.toString())
                .doesNotContain("efforts =", "json_schema =", "structured_output =");
        assertThat(provider.refusals)
                .as(dialect.toString())
                .hasSizeBetween(1, 2 * dialect.whims().size());
        assertThat(machine.home.files(".config/codex-bridge/profiles")).isEmpty();

        machine.bridge("doctor --provider custom --fix").succeeded();
        provider.refusals.clear();
        finishTask(seed % 2 == 0 ? "high" : "low");

        assertThat(provider.refusals)
                .as(dialect.toString())
                .allMatch(refusal -> refusal.matches("(?s).*(reasoning_effort|response_format).*"));
    }

    @Test
    void aCustomAgentsGptModelGoesToTheLaunchsModel() {
        machine.home.write(
                ".codex/agents/scout.toml",
                "name = 'scout'\ndescription = 'Scouts'\nmodel = 'gpt-5.5'\ndeveloper_instructions = 'Scout.'");
        Provider deepseek = machine.provider("deepseek").always(view -> {
            if (view.prompt().contains("Look around")) {
                return Move.say("All clear.");
            }
            return switch (view.results.size()) {
                case 0 -> Move.calling("multi_agent_v1__spawn_agent", "{agent_type: 'scout', message: 'Look around'}");
                case 1 ->
                    Move.calling(
                            "multi_agent_v1__wait_agent",
                            "{targets: [" + parse(view.lastResult()).get("agent_id") + "]}");
                default -> Move.say(view.lastResult());
            };
        });

        Machine.Outcome outcome =
                machine.bridge("run --provider deepseek -- exec Delegate").succeeded();

        assertThat(outcome.out()).contains("All clear.");
        assertThat(outcome.err()).contains("gpt-name-replaced");
        assertThat(deepseek.views).map(view -> view.model).containsOnly("deepseek-flash");
    }

    @ParameterizedTest
    @CsvSource({
        "64000, '', '', true, true",
        "63999, '', '', false, false",
        "40000, features.goals = true, '', false, true",
        "40000, agents.enabled = true, --enable goals, true, true"
    })
    void aSmallWindowDoesWithoutOptionalToolsUnlessTheyAreTurnedOn(
            int window, String setting, String flags, boolean agents, boolean goals) {
        Provider provider = machine.provider("custom");
        provider.pages.put(
                "/models",
                "{data: [{id: 'm', context_length: " + window
                        + ", pricing: {prompt: '0.0001', completion: '0.0002'}}]}");
        machine.home.write(".codex/config.toml", Host.CODEX_CONFIG + setting);

        String said = machine.bridge("run --provider custom -- " + flags + " exec Hello")
                .succeeded()
                .err();

        String tools = provider.lastView().tools.toString();
        assertThat(List.of(tools.contains("spawn_agent"), tools.contains("create_goal")))
                .containsExactly(agents, goals);
        assertThat(said.contains("tools are left out")).isEqualTo(!agents);
        assertThat(said).contains("$0.0120");
        assertThat(provider.lastView().system).contains("How to use skills");
    }

    @Test
    void aLocalServersModelsThatCanCallToolsAreOffered() {
        Provider studio = machine.provider("lmstudio");
        studio.pages.put(
                "/api/v1/models",
                "{models: [{key: 'm', loaded_instances: [{config: {context_length: 50000}}]},"
                        + " {key: 'idle', max_context_length: 999999, loaded_instances: [], capabilities: {trained_for_tool_use: true}},"
                        + " {key: 'talker', capabilities: {trained_for_tool_use: false}}, {key: 'vectors', type: 'embedding'}]}");

        assertThat(offered("--provider lmstudio")).containsExactly("m 50000", "idle 50000");
    }

    @Test
    void oneThatRunsWithLessThanCodexWasToldFailsAloud() {
        Provider ollama = machine.provider("ollama");
        ollama.pages.put("/models", "{data: [{id: 'm'}, {id: 'tiny'}]}");
        ollama.pages.put("/api/show", "{capabilities: ['completion', 'tools']}");
        ollama.pages.put(
                "/api/ps", "{models: [{name: 'm', context_length: 65536}, {name: 'tiny', context_length: 4096}]}");
        machine.fakeCodex(
                "0.177.3",
                "url=$(sed -n 's/^base_url = \"\\(.*\\)\"/\\1/p' \"$HOME\"/.codex/codex-bridge-run-*.toml)\n"
                        + "node -e 'fetch(process.argv[1], {method: \"POST\", headers: {authorization: \"Bearer \" + process.env.CODEX_BRIDGE_TOKEN},"
                        + " body: JSON.stringify({model: \"tiny\", input: \"Hi\"})}).then(r => r.text()).then(console.log)' \"$url/responses\"");

        assertThat(machine.bridge("run --provider ollama -- exec").succeeded().out())
                .contains("window of 4096", "--model ollama/tiny");
        assertThat(ollama.views).isEmpty();
    }

    @Test
    void aListedModelThatWasChosenOnceStaysOnOfferAndAWarmLaunchAsksNothing() {
        Provider provider = machine.provider("custom");
        provider.pages.put("/models", "{data: [{id: 'm'}, {id: 'liked', context_length: 90000}, {id: 'other'}]}");
        offered("--provider custom --model liked");
        offered("--provider custom --model typo");

        assertThat(offered("--provider custom")).containsExactly("m 128000", "liked 90000");
        assertThat(provider.fetched).hasSize(1);
    }
}
