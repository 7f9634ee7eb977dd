package codexbridge.e2e.providers;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.TemplateDialect;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real Codex holds a conversation through a local server that runs a vendor's real chat template. */
@Tag("slow")
class ChatTemplatesIT {
    @RegisterExtension
    final Machine machine = new Machine();

    /** The model "m" tells the profile nothing, so each thing that its template demands is learned once a launch. */
    @ParameterizedTest
    @CsvSource({
        "Qwen3.5-4B, m, 0",
        "Qwen3-Coder, m, 0",
        "GLM-4.7-Flash, m, 0",
        "Kimi-K3, m, 0",
        "moonshotai-Kimi-K2, m, 0",
        "deepseek-ai-DeepSeek-V4, m, 0",
        "MiniMax-M3, m, 0",
        "google-gemma-4-31B-it, m, 0",
        "google-gemma-2-2b-it, m, 4",
        "mistralai-Ministral-3-14B-Reasoning-2512, m, 2",
        "mistralai-Mistral-Nemo-Instruct-2407, m, 4",
        "Mistral-Small-3.2-24B-Instruct-2506, m, 4",
        "Mistral-Small-3.2-24B-Instruct-2506, Mistral-Small-3.2, 0",
        "meta-llama-Llama-3.3-70B-Instruct, m, 2",
        "meta-llama-Llama-3.3-70B-Instruct, Llama-3.3-70B, 0"
    })
    void aToolLoopParallelCallsALateNoteAndASecondTurnRender(String template, String model, int lessons)
            throws IOException {
        TemplateDialect dialect = new TemplateDialect(template);
        machine.onClose(dialect::close);
        Provider server = machine.provider("llamacpp", "", new Provider(dialect))
                .then(
                        Move.calls(Move.shell("echo $((6*7))-one")),
                        Move.calls(Move.shell("echo $((6*8))-two"), Move.shell("echo $((6*9))-three")),
                        Move.onlyThinking("Hm."),
                        Move.say("First answer."),
                        Move.calls(Move.patch("greeting.txt", "hello", "bye")),
                        Move.say("Second answer."));
        String run = "run --provider llamacpp --effort medium --model " + model + " -- exec";

        Machine.Outcome first = machine.bridge(run, "First question").succeeded();
        // Another sandbox makes Codex add a developer message in mid-conversation.
        Machine.Outcome second = machine.bridge(run + " -s " + Host.WRITING + " resume --last", "Second question")
                .succeeded();

        assertThat(first.out() + second.out()).isEqualTo("First answer.\nSecond answer.\n");
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("bye\n");
        assertThat(dialect.prompts.get(dialect.prompts.size() - 1))
                .containsSubsequence(
                        "First question",
                        "42-one",
                        "48-two",
                        "54-three",
                        "Your last reply",
                        "First answer.",
                        "<system_note>",
                        "Second question",
                        "greeting.txt");
        // A template fails with a 500, which is sent once more before it is believed.
        assertThat(server.refusals).hasSize(2 * lessons);
        assertThat(second.err().contains("add to its profile:\n  [models.m")).isEqualTo(lessons > 0);
    }
}
