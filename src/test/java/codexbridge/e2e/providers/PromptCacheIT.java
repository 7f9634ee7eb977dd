package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.PromptCache;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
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
                Machine.CODEX_CONFIG + "[mcp_servers.words]\ncommand = 'node'\nargs = ['" + Machine.CHECKOUT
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
                        name + " exec -s workspace-write -c model_auto_compact_token_limit="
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

    @Test
    void planModeKeepsTheEffortThatTheUserChose() {
        start("anthropic");
        machine.trust("project");
        provider.always(view -> Move.say("Heard " + view.prompt()));
        Screen screen = new Screen(machine, "sh")
                .reaching(provider)
                .enter("codex-bridge anthropic --effort high")
                .awaitCodex();

        screen.ask("first", "Heard first").enter("/plan").await("Plan mode (").ask("second", "Heard second");
        screen.press("BTab").awaitGone("Plan mode (");
        screen.enter("/model")
                .await("Select Model")
                .press("Enter")
                .await("Thinking at low")
                .choose("Low")
                .await(" low · ~");
        screen.ask("third", "Heard third").enter("/plan").await("Plan mode (").ask("fourth", "Heard fourth");

        assertThat(IntStream.range(0, provider.seen.size())
                        .filter(i -> provider.views.get(i).prompt().matches("\\w+"))
                        .mapToObj(i -> provider.seen
                                .get(i)
                                .body()
                                .at("/output_config/effort")
                                .asText()))
                .containsExactly("high", "high", "low", "low");
    }
}
