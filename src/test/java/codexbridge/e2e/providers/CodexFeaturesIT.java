package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real Codex, through the installed command, on a strict DeepSeek that is thinking. */
@Tag("slow")
class CodexFeaturesIT {
    private static final String RUN = "run --provider deepseek --effort high -- exec -s " + Host.WRITING;

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider(
            "deepseek", Provider.ON_PRO + "models.deepseek-v4-pro.price = { input = 1000, output = 2000 }");

    @AfterEach
    void nothingWasRefusedOrLeftBehind() {
        assertThat(deepseek.refusals).isEmpty();
        assertThat(machine.leftovers()).isEmpty();
    }

    @Test
    void shellCallsParallelCallsAndAPatchFinishATask() {
        deepseek.then(
                Move.calls(Move.shell("cat greeting.txt")),
                Move.calls(Move.shell("echo $((6*7))"), Move.shell("echo $((6*8))")),
                Move.calls(Move.patch("greeting.txt", "hello", "grüß dich")),
                Move.say("All done."));
        Machine.Outcome outcome = machine.bridge(RUN, "Change the greeting").succeeded();

        assertThat(outcome.out()).isEqualTo("All done.\n");
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("grüß dich\n");
        assertThat(deepseek.lastView().results.subList(0, 3))
                .map(result -> result.replaceFirst("(?s).*Output:\n", ""))
                .containsExactly("hello\n", "42\n", "48\n");
        assertThat(deepseek.last().findValuesAsText("reasoning_content"))
                .hasSize(3)
                .containsOnly("A tool will help.");
        assertThat(deepseek.last().get("messages"))
                .startsWith(deepseek.seen
                        .get(2)
                        .body()
                        .get("messages")
                        .valueStream()
                        .toArray(JsonNode[]::new));
        assertThat(deepseek.lastView().system)
                .startsWith("You are Codex, a coding agent that works in the user's terminal.");
        assertThat(outcome.err())
                .contains("A tool will help.", "4 requests, 400 tokens in (48% cached), 40 out, $0.4800")
                .doesNotContain("metadata");
        assertThat(machine.home.read(".codex/config.toml")).isEqualTo(Host.CODEX_CONFIG);
    }

    @Test
    void anMcpServersToolIsCalled() {
        machine.home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "[mcp_servers.words]\nrequired = true\ncommand = 'node'\nargs = ['"
                        + Machine.CHECKOUT + "/src/test/resources/mcp-server.js']\n");
        deepseek.then(Move.calling("mcp__words__reverse", "{text: 'stressed'}"));
        machine.bridge(RUN, "Reverse it").succeeded();
        assertThat(deepseek.lastView().lastResult()).contains("desserts");
    }

    @Test
    void aSubAgentGetsItsTaskAndReportsBack() {
        deepseek.always(view -> {
            if (view.said.contains("Count the sheep")) {
                return Move.say("There are 77 sheep.");
            }
            return switch (view.results.size()) {
                case 0 -> Move.calling("multi_agent_v1__spawn_agent", "{message: 'Count the sheep'}");
                case 1 ->
                    Move.calling(
                            "multi_agent_v1__wait_agent",
                            "{targets: [" + parse(view.lastResult()).get("agent_id") + "], timeout_ms: 60000.0}");
                default -> Move.say(view.lastResult());
            };
        });
        Machine.Outcome outcome = machine.bridge(RUN, "Delegate").succeeded();
        assertThat(outcome.out()).contains("There are 77 sheep.");
        assertThat(outcome.err())
                .endsWith("-- resume " + outcome.err().replaceFirst("(?s).*session id: (\\S+).*", "$1") + "\n");
    }

    @Test
    void anOutputSchemaReachesTheModel() {
        machine.home.write(
                "project/schema.json",
                json("{type: 'object', properties: {zebras: {type: 'integer'}}}")
                        .toString());
        deepseek.then(Move.say("{\"zebras\":3}"));
        assertThat(machine.bridge(RUN + " --output-schema schema.json", "Count")
                        .succeeded()
                        .out())
                .isEqualTo("{\"zebras\":3}\n");
        assertThat(deepseek.lastView().system).contains("\"zebras\"");
    }

    @Test
    void aPictureReachesAModelWithVision() {
        machine.home.write(
                "project/dot.png",
                Base64.getDecoder()
                        .decode(
                                "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="));
        deepseek.then(Move.calling("view_image", "{path: 'dot.png'}"));
        machine.bridge("run --provider deepseek --model deepseek-flash -- exec", "Look")
                .succeeded();
        assertThat(deepseek.last().findValuesAsText("url"))
                .singleElement()
                .asString()
                .startsWith("data:image/png;base64,");
    }

    @Test
    void aNewLaunchResumesWithTheReasoning() {
        deepseek.then(Move.calls(Move.shell("true")), Move.say("First answer."));
        machine.bridge(RUN, "First question").succeeded();
        machine.bridge(RUN + " resume --last", "Second question").succeeded();
        assertThat(deepseek.lastView().said).containsSubsequence("First question", "Second question");
        assertThat(deepseek.last().findValuesAsText("reasoning_content"))
                .containsExactly("A tool will help.", "Time to answer.");
    }

    @Test
    void anOverflowCompactsAndTheTurnFinishes() {
        deepseek.then(
                Move.calls(Move.shell("echo bulky")),
                Move.error(400, "This model's maximum context length is 1048576 tokens."),
                Move.say("A summary."),
                Move.say("Finished."));
        Machine.Outcome outcome = machine.bridge(RUN, "Work").succeeded();
        assertThat(outcome.out()).isEqualTo("Finished.\n");
        assertThat(deepseek.views.get(2).tools).isEmpty();
        assertThat(deepseek.lastView().results).isEmpty();
        assertThat(deepseek.lastView().said.toString()).contains("A summary.");
        assertThat(outcome.err()).contains("300 tokens in").containsPattern("tokens used\n\\d{3}\n");
    }

    @Test
    void anOverflowThatCompactingCannotCureEndsTheTurn() {
        deepseek.always(view ->
                view.tools.isEmpty() ? Move.say("A summary.") : Move.error(400, "maximum context length is 9 tokens"));
        assertThat(machine.bridge(RUN, "Work").status()).isEqualTo(1);
        assertThat(deepseek.seen).hasSize(3);
    }

    @Test
    void aWrongKeyIsShownAfterOneRequest() {
        machine.environment.put("TEST_KEY", "sk-wrong-key");
        Machine.Outcome outcome = machine.bridge(RUN, "Work");
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.err())
                .contains("your API key is invalid", "TEST_KEY")
                .doesNotContain("sk-wrong-key");
        assertThat(deepseek.seen).hasSize(1);
        deepseek.refusals.clear();
    }

    @Test
    void aServerErrorIsShownAndRetried() {
        deepseek.then(Move.error(500, "gremlins"));
        Machine.Outcome outcome = machine.bridge(RUN, "Work").succeeded();
        assertThat(outcome.out()).isEqualTo("ok\n");
        assertThat(deepseek.seen).hasSize(2);

        deepseek.always(view -> Move.error(500, "gremlins"));
        assertThat(machine.bridge(RUN, "Work").err()).contains("deepseek: gremlins");
    }

    @Test
    void longSilenceDoesNotReachCodexsIdleTimeout() {
        deepseek.always(view -> Move.holding(
                "",
                new CompletableFuture<String>()
                        .completeOnTimeout(choices("{delta: {content: 'late'}}"), 5, TimeUnit.SECONDS)));
        assertThat(machine.bridge(RUN + " -c model_providers.codex-bridge.stream_idle_timeout_ms=3000", "Think")
                        .succeeded()
                        .out())
                .isEqualTo("late\n");
        assertThat(deepseek.seen).hasSize(1);
    }

    @Test
    void theModelsCommandsSeeNeitherKeyNorToken() {
        machine.environment.putAll(Map.of("COPY_OF_IT", "Bearer " + Provider.KEY, "HARMLESS", "visible"));
        deepseek.then(Move.calls(Move.shell("env")));
        machine.bridge(RUN, "Show the environment").succeeded();
        assertThat(deepseek.lastView().lastResult())
                .contains("HARMLESS=visible")
                .doesNotContain(Provider.KEY, "LC_ALL=\n")
                .doesNotContainPattern("CODEX_BRIDGE_(?!GIVEN=)\\w+=.");
        assertThat(machine.home.files(""))
                .noneMatch(file -> Files.isRegularFile(machine.home.resolve(file), LinkOption.NOFOLLOW_LINKS)
                        && machine.home.read(file).contains(Provider.KEY));
    }

    @ParameterizedTest
    @ValueSource(strings = {"corp.test", "*"})
    void aProxyDoesNotCaptureTheAdapter(String exempt) {
        Provider proxy = machine.provider("custom").always(view -> Move.error(502, "proxy"));
        machine.environment.putAll(Map.of("HTTP_PROXY", proxy.url(), "NO_PROXY", exempt));
        deepseek.then(Move.calls(Move.shell("echo \"$NO_PROXY $no_proxy\"")));
        machine.bridge(RUN, "Work").succeeded();
        assertThat(deepseek.lastView().lastResult())
                .contains(exempt + ",127.0.0.1,localhost " + exempt + ",127.0.0.1,localhost");
        assertThat(proxy.seen).isEmpty();
    }

    @Test
    void theUsersModelEffortAndWindowDoNotLeakIn() {
        machine.home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG
                        + "model = 'gpt-5.5'\nreview_model = 'gpt-5.5'\nmodel_reasoning_effort = 'xhigh'\nmodel_context_window = 50\nmodel_auto_compact_token_limit = 90000000\n");
        deepseek.then(Move.calls(Move.shell("true")));
        assertThat(machine.bridge("run --provider deepseek -- --strict-config exec", "Work")
                        .succeeded()
                        .err())
                .contains("deepseek-v4-pro, effort high");
        machine.bridge("run --provider deepseek -- review --uncommitted").succeeded();
        assertThat(deepseek.views)
                .hasSize(3)
                .allMatch(view -> view.model.equals("deepseek-v4-pro") && !view.tools.isEmpty());
        assertThat(deepseek.seen)
                .allMatch(seen -> seen.body().get("reasoning_effort").asText().equals("high"));
    }

    @Test
    void norDoATrustedProjects() {
        machine.trust("project");
        machine.home.write(
                "project/.codex/config.toml",
                "model = 'gpt-5.5'\nmodel_reasoning_effort = 'low'\ndeveloper_instructions = 'From the project.'");
        machine.bridge(RUN, "Work").succeeded();
        assertThat(deepseek.lastView().system).contains("From the project.");
        assertThat(List.of(
                        deepseek.lastView().model,
                        deepseek.last().get("reasoning_effort").asText()))
                .containsExactly("deepseek-v4-pro", "high");
    }

    @Test
    void eachModelCompactsAtItsOwnWindow() {
        Provider small = machine.provider("custom", "models.m.context_window = 40000");
        small.then(Move.stream(sse(
                "{choices: [{delta: {tool_calls: [{id: 'a', function: {name: 'exec_command', arguments: '{\"cmd\":\"true\"}'}}]}, finish_reason: 'tool_calls'}], usage: {prompt_tokens: 39000}}",
                "[DONE]")));
        machine.bridge("run --provider deepseek --provider custom --model custom/m -- exec", "Work")
                .succeeded();
        assertThat(small.views).extracting(View::asksForSummary).containsExactly(false, true, false);
        assertThat(small.last().has("reasoning_effort")).isFalse();
    }
}
