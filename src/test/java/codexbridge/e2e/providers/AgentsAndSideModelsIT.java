package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.OtherResponsesDialect;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Codex's sub-agents, reviews and compaction, with the real Codex on every wire. */
@Tag("slow")
class AgentsAndSideModelsIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private Provider provider;

    private void start(String name, String config) {
        machine.home.write(".codex/config.toml", Host.CODEX_CONFIG + config);
        provider = name.equals("relay")
                ? machine.provider(name, "models.cheap = {}", new Provider(OtherResponsesDialect.lenient(null)))
                : machine.provider(
                        name, name.equals("plain") ? "models.cheap = {}\nmodels.'*'.plain_responses = true" : "");
    }

    /** The parent spawns an agent with these arguments when it is told to delegate, and waits for it. */
    private static Function<View, Move> delegating(String arguments) {
        return view -> !view.prompt().equals("Delegate") || view.said.contains("Count the sheep")
                ? Move.say(view.said.contains("Count the sheep") ? "77 sheep." : "The field is green.")
                : switch (view.results.size()) {
                    case 0 ->
                        Move.calling("multi_agent_v1__spawn_agent", "{message: 'Count the sheep', " + arguments + "}");
                    case 1 ->
                        Move.calling(
                                "multi_agent_v1__wait_agent",
                                "{targets: [" + parse(view.lastResult()).get("agent_id") + "], timeout_ms: 60000}");
                    default -> Move.say(view.lastResult());
                };
    }

    private int childsRequest() {
        return IntStream.range(0, provider.views.size())
                .filter(i -> provider.views.get(i).prompt().equals("Count the sheep"))
                .findFirst()
                .orElseThrow(() -> new AssertionError(provider.lastView().results));
    }

    @ParameterizedTest
    @CsvSource({
        "deepseek, deepseek-flash",
        "anthropic, claude-haiku-4-5",
        "gemini, gemini-3.5-flash-lite",
        "relay, cheap",
        "plain, cheap"
    })
    void aForkSeesItsParentsAnswersOnTheUsersCheaperModel(String name, String cheap) {
        start(name, "review_model = '" + name + "/" + cheap + "'\nagents.default_subagent_model = '" + cheap + "'\n");
        provider.always(delegating("fork_context: true"));

        Machine.Outcome first = machine.bridge(name + " exec", "Look").succeeded();
        machine.bridge(name + " exec resume --last", "Delegate").succeeded();
        assertThat(provider.seen.get(childsRequest()).body().toString()).contains("The field is green.");
        provider.always(delegating("fork_context: false"));
        provider.views.clear();
        machine.bridge(name + " exec", "Delegate").succeeded();
        assertThat(provider.views.get(childsRequest()).model).isEqualTo(cheap);
        machine.bridge(name + " review --uncommitted").succeeded();

        assertThat(provider.lastView().model).isEqualTo(cheap);
        assertThat(provider.lastView().tools).contains("apply_patch");
        assertThat(first.err()).doesNotContain("takes its place");
        assertThat(provider.refusals).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "relay", "plain"})
    void anAgentWithAGptNameHasOurToolsAndPromptAndAReplacementIsAnnounced(String name) {
        start(name, "review_model = 'absent'\n[agents.scout]\ndescription = 'Looks.'\nconfig_file = 'scout.toml'\n");
        machine.home.write(".codex/scout.toml", "model = 'gpt-5.6-luna'");
        provider.always(delegating("agent_type: 'scout'"));

        Machine.Outcome outcome = machine.bridge(name + " exec", "Delegate").succeeded();

        View child = provider.views.get(childsRequest());
        assertThat(child.tools).contains("apply_patch");
        assertThat(child.system)
                .startsWith("You are Codex, a coding agent that works in the user's terminal.")
                .doesNotContain("imagegen")
                .contains("skill-creator");
        assertThat(outcome.err())
                .contains("review_model in Codex's config is absent", "takes its place")
                .doesNotContain("metadata");
        assertThat(provider.refusals).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "relay", "plain"})
    void anEarlierCompactionAndTheUsersOwnSkillRulesAreKept(String name) {
        start(name, "model_auto_compact_token_limit = 90\nskills.config = [{name = 'imagegen', enabled = true}]\n");
        provider.then(Move.calls(Move.shell("true")), Move.say("A summary."));

        machine.bridge(name + " exec", "Work").succeeded();

        assertThat(provider.lastView().said.toString()).contains("A summary.");
        assertThat(provider.lastView().system).contains("imagegen");
        assertThat(provider.refusals).isEmpty();
    }
}
