package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.PromptCache;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real Codex keeps the provider's prompt cache, and the user hears when it does not. */
@Tag("slow")
class PromptCacheIT {
    /** From Codex's footer, between turns. */
    private static final String IN_PLAN_MODE = "Plan mode (shift+tab";

    @RegisterExtension
    final Machine machine = new Machine();

    private Provider provider;
    private PromptCache cache;

    private void start(String name) {
        provider = machine.provider(name);
        cache = provider.caching(System::currentTimeMillis);
    }

    private void mcpServerStartingIn(int millis) {
        machine.home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "[mcp_servers.words]\ncommand = 'node'\nargs = ['" + Machine.CHECKOUT
                        + "/src/test/resources/mcp-server.js', '" + millis + "']\n");
    }

    private void assertEachRequestReadTheOneBefore(int requests) {
        for (int i = 1; i < requests; i++) {
            assertThat(cache.counts.get(i).read())
                    .as("request %d", i)
                    .isGreaterThan(cache.counts.get(i - 1).input() - 64);
        }
        assertThat(provider.refusals).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini"})
    void aResumeWithASlowMcpServerAndACompactionThatOpensALaunchAreRead(String name) {
        start(name);
        mcpServerStartingIn(0);
        provider.then(Move.calls(Move.shell("seq 3000")));
        machine.bridge(name + " exec", "Count").succeeded();
        mcpServerStartingIn(2_000);

        Machine.Outcome resumed =
                machine.bridge(name + " exec resume --last", "Go on").succeeded();
        provider.then(Move.calls(Move.shell("touch ran")), Move.say("A summary."));
        Machine.Outcome compacted = machine.bridge(
                        name + " exec -s " + Host.WRITING + " -c model_auto_compact_token_limit="
                                + (cache.last().input() - 100) + " resume --last",
                        "Again")
                .succeeded();

        assertEachRequestReadTheOneBefore(4);
        assertThat(provider.views).allMatch(view -> view.tools.contains("mcp__words__reverse"));
        assertThat(provider.lastView().said.toString()).contains("A summary.");
        assertThat(machine.home.resolve("project/ran")).doesNotExist();
        assertThat(resumed.err() + compacted.err()).doesNotContain("paid for again", "MCP servers");
    }

    @Test
    void aServerThatHangsIsNamedAndLeftBehind() {
        start("deepseek");
        mcpServerStartingIn(600_000);

        Machine.Outcome outcome = machine.bridge("deepseek exec", "Hello").succeeded();

        assertThat(outcome.out()).isEqualTo("ok\n");
        assertThat(outcome.err()).contains("has no tools from words");
    }

    @Test
    void theSummaryAndUsageSayWhatAChangeOfEffortCost() {
        start("anthropic");
        provider.then(Move.calls(Move.shell("seq 9000")));
        machine.bridge("anthropic exec", "Count").succeeded();

        Machine.Outcome outcome = machine.bridge("anthropic --effort low exec resume --last", "Go on")
                .succeeded();

        long missed = cache.counts.get(1).input() - cache.last().read();
        String words = String.format(Locale.ROOT, "%,d tokens were paid for again, $", missed);
        assertThat(outcome.err())
                .contains(words, "Likely cause: a change of effort.")
                .doesNotContain("an hour");
        assertThat(machine.inProcess("usage").succeeded().err()).contains(words);
        assertThat(parse(machine.inProcess("usage --json").out())
                        .at("/total/paid_again")
                        .asLong())
                .isEqualTo(missed);
    }

    private Screen planningAfterATurnAtHighEffort() {
        start("anthropic");
        machine.trust("project");
        provider.always(view -> Move.say("Heard " + view.prompt()));
        return new Screen(machine, "sh")
                .reaching(provider)
                .enter("codex-bridge anthropic --effort high")
                .awaitCodex()
                .ask("first", "Heard first")
                .enter("/plan")
                .await(IN_PLAN_MODE);
    }

    private static Screen chooseEffort(Screen screen, String effort) {
        return screen.enter("/model")
                .await("Select Model")
                .press("Enter")
                .await("Thinking at low")
                .choose(effort);
    }

    /** The prompts of the turns are single words, unlike a request for a title. */
    private List<String> effortsOfTheTurns() {
        return IntStream.range(0, provider.views.size())
                .filter(i -> provider.views.get(i).prompt().matches("\\w+"))
                .mapToObj(i ->
                        provider.seen.get(i).body().at("/output_config/effort").asText())
                .toList();
    }

    @Test
    void planModeKeepsTheEffortOfTheLaunch() {
        Screen screen = planningAfterATurnAtHighEffort().ask("second", "Heard second");
        screen.press("BTab").awaitGone(IN_PLAN_MODE).ask("third", "Heard third");

        assertThat(effortsOfTheTurns()).containsExactly("high", "high", "high");
    }

    @Test
    void anEffortThatIsChosenForPlanModeIsSentEvenIfItIsTheLaunchs() {
        Screen screen = planningAfterATurnAtHighEffort().press("BTab").awaitGone(IN_PLAN_MODE);
        chooseEffort(screen, "Low").await(" low · ~").ask("second", "Heard second");

        chooseEffort(screen.enter("/plan").await(IN_PLAN_MODE), "High").choose("Apply to Plan mode override");
        screen.ask("third", "Heard third").await(" high · ~");
        screen.press("BTab").awaitGone(IN_PLAN_MODE).ask("fourth", "Heard fourth");

        assertThat(effortsOfTheTurns()).containsExactly("high", "low", "high", "low");
    }
}
