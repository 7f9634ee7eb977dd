package codexbridge.e2e.destinations;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that Codex, a repository or an earlier choice does sends work or keys elsewhere. */
class StrayWorkIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek");
    private final Provider anthropic = machine.provider("anthropic");

    @Test
    void keysAreMaskedInResultsAndEachRequestStillExtendsTheOneBefore() {
        machine.home.write(
                ".config/codex-bridge/.env",
                "GEMINI_API_KEY=AIzaStored0123456789\n# OLD_KEY=sk-old-0123456789\nAPI_KEY=ollama\nMODEL=my-model-7b\n");
        machine.environment.put("OPENAI_API_KEY", "sk-exported-0123456789");
        deepseek.then(
                Move.calls(Move.shell("cat ~/.config/codex-bridge/.env; echo $OPENAI_API_KEY")),
                Move.calls(Move.shell("true")),
                Move.say("Done."));

        Machine.Outcome first = machine.bridge("deepseek exec Look").succeeded();
        Machine.Outcome second = machine.bridge("--continue exec Again").succeeded();

        assertThat(deepseek.views.get(1).lastResult())
                .contains(
                        "GEMINI_API_KEY=[hidden by codex-bridge: GEMINI_API_KEY]",
                        "[hidden by codex-bridge: OPENAI_API_KEY]",
                        "API_KEY=ollama",
                        "my-model-7b");
        assertThat(deepseek.traffic.toString()).doesNotContain("AIzaStored", "sk-old", "sk-exported");
        for (int request = 1; request < 4; request++) {
            assertThat(deepseek.prompt(request))
                    .startsWith(deepseek.prompt(request - 1).toArray(JsonNode[]::new));
        }
        assertThat(first.out()).isEqualTo("Done.\n");
        assertThat(first.err()).containsOnlyOnce("GEMINI_API_KEY is in this conversation");
        assertThat(second.err()).doesNotContain("is in this conversation");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void memoriesAreOffInBothDirectionsUnlessOurConfigAllowsThem(boolean allowed) {
        machine.configure("memories = true");
        String yesterdays = machine.bridge("claude exec", "Words of yesterday").conversation();
        String file = machine.home.files(".codex/sessions").get(0);
        Instant then = Instant.now().minus(Duration.ofDays(1));
        machine.home.write(
                file,
                machine.home
                        .read(file)
                        .replaceAll("\"timestamp\":\"[^\"]*\"", "\"timestamp\":\"" + then + "\"")
                        .replace("\"source\":\"exec\"", "\"source\":\"cli\""));
        machine.home.resolve(file).toFile().setLastModified(then.toEpochMilli());
        machine.sh("rm ../.codex/*.sqlite*").succeeded();
        machine.home.write(".codex/memories/memory_summary.md", "v1\nA summary of other work");
        machine.home.write(".codex/config.toml", Host.CODEX_CONFIG + "features.memories = true\n");
        machine.home.write("project/.codex/config.toml", "features.memory_tool = true\nmemories.use_memories = true");
        machine.trust("project");
        machine.home.write(".config/codex-bridge/config.toml", "memories = " + allowed);
        deepseek.always(view -> view.prompt().equals("Hello") && !view.endsInResult
                ? Move.calls(Move.shell("sleep 3"))
                : Move.say("ok"));

        String todays = machine.bridge("deepseek exec Hello").conversation();

        String sent = deepseek.traffic.toString();
        String saved = machine.home.read(machine.home.files(".codex/sessions").stream()
                .filter(each -> each.contains(todays))
                .findFirst()
                .orElseThrow());
        assertThat(List.of(
                        sent.contains("Words of yesterday"),
                        sent.contains("A summary of other work"),
                        !saved.contains("\"memory_mode\":\"disabled\"")))
                .as(yesterdays)
                .containsOnly(allowed);
    }

    @Test
    void aFlagCannotTurnMemoriesOn() {
        machine.inProcess("deepseek exec --enable memories Hello").refused("memories = true");
        machine.inProcess("deepseek exec -c features.memories=true Hello").refused("memories = true");
    }

    @Test
    void aRouteToAnotherProviderDoesNotReviewAndTheSummaryNamesEachModel() {
        machine.configure("routes.codex-auto-review = 'deepseek/deepseek-flash'");
        Function<View, Move> escalating = view -> !view.prompt().equals("Work")
                ? Move.say("{\"outcome\":\"allow\"}")
                : view.endsInResult
                        ? Move.say("Done.")
                        : Move.calling(
                                "exec_command",
                                "{cmd: 'true', sandbox_permissions: 'require_escalated', justification: 'Why not'}");
        anthropic.always(escalating);
        deepseek.always(escalating);

        machine.bridge("claude exec --approve-for-me Work").succeeded();
        assertThat(anthropic.seen).hasSize(3);
        assertThat(deepseek.traffic).isEmpty();

        assertThat(machine.bridge("claude deepseek exec --approve-for-me Work")
                        .succeeded()
                        .err())
                .contains(
                        "work goes only to anthropic (127.0.0.1), deepseek (127.0.0.1)",
                        "anthropic/claude-sonnet-5-5: 2 requests",
                        "deepseek/deepseek-flash: 1 request",
                        "in all: 3 requests");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            config.toml | agents.default_subagent_model = 'deepseek/deepseek-flash' | fork_context: false
            agents/scout.toml | name = 'scout';description = 'Looks.';developer_instructions = 'Look.';model = 'deepseek/deepseek-flash' | agent_type: 'scout'
            """)
    void aRepositoryChoosesNoModelForASubAgent(String file, String settings, String arguments) {
        machine.home.write("project/.codex/" + file, settings.replace(';', '\n'));
        machine.trust("project");
        anthropic.always(view -> !view.prompt().equals("Delegate") || view.results.size() > 1
                ? Move.say("ok")
                : view.results.isEmpty()
                        ? Move.calling("multi_agent_v1__spawn_agent", "{message: 'Count the sheep', " + arguments + "}")
                        : Move.calling(
                                "multi_agent_v1__wait_agent",
                                "{targets: [" + parse(view.lastResult()).get("agent_id") + "], timeout_ms: 60000}"));

        machine.bridge("claude deepseek --effort high exec Delegate").succeeded();

        assertThat(anthropic.views)
                .as("%s", anthropic.lastView().results)
                .anyMatch(view -> view.prompt().equals("Count the sheep"));
        assertThat(deepseek.seen).isEmpty();
    }

    @Test
    void aSavedEffortGoesWithItsModelAndStatusShowsThePick() {
        machine.configure("default_provider = 'anthropic'\nmore_providers = ['deepseek']");
        machine.home.write(
                ".config/codex-bridge/state.json",
                json("{version: 1, choices: {anthropic: {model: 'deepseek/deepseek-flash', effort: 'none'}}}")
                        .toString());

        assertThat(machine.inProcess("status").out())
                .contains("provider    deepseek", "deepseek/deepseek-flash", "thinking off", "also        anthropic");
        assertThat(machine.bridge("claude exec Hello").succeeded().err()).contains("anthropic/claude-sonnet-5-5\n");
        assertThat(anthropic.last().has("output_config")).isFalse();
    }

    @Test
    void anExportedProfileReachesItsOwnProviderOrFails() {
        machine.inProcess("profile export anthropic").succeeded();
        Api both = machine.serve("deepseek --provider anthropic").api();
        Api other = machine.serve("deepseek").api();
        Function<Api, Machine.Outcome> codex = server -> machine.run(
                "codex",
                "-p",
                "codex-bridge-anthropic",
                "-c",
                "model_providers.codex-bridge.base_url=" + server.baseUrl(),
                "exec",
                "Hello");
        codex.apply(both).succeeded();
        assertThat(codex.apply(other).err()).contains("codex-bridge serve --provider anthropic");

        // As an earlier release exported it.
        String name = ".codex/codex-bridge-anthropic";
        machine.home.write(
                name + ".config.toml",
                machine.home.read(name + ".config.toml").replaceAll("(?m)^x-codex-bridge-provider.*$", ""));
        machine.home.write(
                name + ".models.json",
                machine.home
                        .read(name + ".models.json")
                        .replace("\"codex_bridge_export\":2", "\"codex_bridge_export\":1"));
        assertThat(codex.apply(machine.serve("deepseek").api()).err())
                .contains("codex-bridge serve --provider anthropic");
        assertThat(anthropic.seen).hasSize(1);
        assertThat(deepseek.seen).isEmpty();
    }

    @Test
    void aProxyInCodexsDotEnvGetsNothing() {
        machine.home.write(".codex/.env", "HTTP_PROXY=" + anthropic.url() + "\n");
        machine.bridge("deepseek exec Hello").succeeded();
        machine.home.write(".codex/.env", "HTTP_PROXY=" + anthropic.url() + "\nNO_PROXY=corp.test\n");
        machine.bridge("deepseek exec Hello").refused(".codex/.env:2: ", "Add 127.0.0.1");
        assertThat(anthropic.traffic).isEmpty();
    }

    @Test
    void aCodexScriptThatCallsUsIsPassedOverOrNamed() {
        machine.home
                .write("own/codex", "#!/bin/sh\nexec codex-bridge deepseek \"$@\"\n")
                .toFile()
                .setExecutable(true);
        machine.environment.put("PATH", machine.home.resolve("own") + ":" + machine.environment.get("PATH"));
        assertThat(machine.run("codex", "exec", "Hello").succeeded().out()).isEqualTo("ok\n");
        assertThat(machine.run("codex", "--", "--version").succeeded().out()).startsWith("codex-cli ");

        machine.fakeCodex("0.177.3", "exec codex-bridge deepseek \"$@\"");
        machine.bridge("deepseek exec Hello").refused("a script that calls codex-bridge");
        machine.bridge("deepseek features list").refused("a script that calls codex-bridge");
    }
}
