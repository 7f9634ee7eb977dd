package codexbridge.e2e.launch;

import static codexbridge.testing.Vocabulary.json;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import codexbridge.testing.View;
import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContinueIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private String sourceFile() {
        return machine.home.files(".codex/sessions").get(0);
    }

    @ParameterizedTest
    @CsvSource({"deepseek, --continue exec -s SANDBOX Finish", "anthropic, exec -s SANDBOX resume ID Finish"})
    void aPlainConversationThatMetAUsageLimitIsFinished(String name, String line) {
        String id = machine.plainConversation();
        String file = sourceFile();
        String source = machine.home.read(file);
        Provider provider = machine.provider(name)
                .then(Move.calls(Move.patch("greeting.txt", "hello", "marigold")), Move.say("Done."));

        Machine.Outcome outcome = machine.bridge(
                        name + " " + line.replace("ID", id).replace("SANDBOX", Host.WRITING))
                .succeeded();

        assertThat(outcome.err()).contains("forking the conversation " + id).doesNotContain("compacted");
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("marigold\n");
        View first = provider.views.get(0);
        assertThat(first.said.toString() + first.results).contains("Find the secret word", "marigold");
        assertThat(first.tools).contains("exec_command").doesNotContain("exec", "wait");
        assertThat(first.system).containsOnlyOnce(first.system.substring(100, 400));

        assertThat(machine.sh("echo More | codex-bridge " + name + " exec --continue")
                        .succeeded()
                        .err())
                .contains("resuming the conversation")
                .doesNotContain(id);
        assertThat(provider.prompt(2)).startsWith(provider.prompt(1).toArray(JsonNode[]::new));
        assertThat(provider.refusals).isEmpty();
        assertThat(machine.home.read(file)).isEqualTo(source);
    }

    @Test
    void onlyThisFoldersSoundConversationsCountAndHiddenWorkIsWarnedOf() {
        Provider deepseek = machine.provider("deepseek");
        assertThat(machine.bridge("deepseek --continue exec Go").err()).contains("no conversation to continue");
        String id = machine.plainConversation();
        String source = machine.home.read(sourceFile());
        machine.home.write(
                sourceFile(),
                source
                        + json(
                                "{timestamp: '2026-12-20T09:00:00.000Z', ordinal: "
                                        + source.lines().count()
                                        + ", type: 'compacted', payload: {message: '', replacement_history: [{type: 'compaction', encrypted_content: 'gAAAAopenai'}]}}")
                        + "\n");
        machine.home.repository("elsewhere");
        machine.sh("cd ../elsewhere && codex-bridge demo exec Hello").succeeded();
        machine.home.write(".codex/sessions/2099/01/01/rollout-zeros.jsonl", new byte[100]);
        machine.home.write(
                ".codex/sessions/2099/01/01/rollout-agent.jsonl",
                source.replace(id, "agent").replace("\"source\":\"exec\"", "\"source\":{\"subagent\":\"review\"}"));
        assertThat(deepseek.seen).isEmpty();

        String said = machine.sh("echo Piped | codex-bridge deepseek --continue exec")
                .succeeded()
                .err();

        assertThat(said)
                .contains(
                        "rollout-zeros.jsonl, which is damaged",
                        "forking the conversation " + id,
                        "OpenAI has compacted");
        assertThat(deepseek.lastView().prompt()).contains("Piped");
    }

    @Test
    @Tag("slow")
    void theTuiForksAndThenResumes() {
        machine.plainConversation();
        machine.trust("project");
        Screen screen =
                new Screen(machine, "sh").enter("codex-bridge demo --continue").await("Find the secret word");

        screen.awaitCodex()
                .ask("Hello again")
                .enter("/quit")
                .await("forking the conversation")
                .await("to resume");

        screen.enter("clear; codex-bridge demo --continue")
                .await("Hello again")
                .awaitCodex()
                .enter("/quit")
                .await("resuming the conversation");
    }
}
