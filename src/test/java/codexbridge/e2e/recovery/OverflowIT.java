package codexbridge.e2e.recovery;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The real Codex, against a provider that refuses what is beyond its window. */
class OverflowIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private Provider provider;

    private void window(int tokens, Function<View, Move> model) {
        provider = machine.provider("custom", "models.m.context_window = " + tokens);
        provider.always(view -> provider.last().toString().length() / 4 > tokens
                ? Move.error(400, "context length exceeded")
                : model.apply(view));
    }

    private Machine.Outcome resumeWith(String conversation, String prompt) {
        machine.home.write("prompt.txt", prompt);
        return machine.sh("codex-bridge custom exec resume " + conversation + " - < ~/prompt.txt");
    }

    @Test
    void oneStepThatIsLargerThanTheWindowIsShortenedAndTheTaskGoesOn() {
        Move.Call[] reads = IntStream.range(0, 7)
                .mapToObj(i -> {
                    machine.home.write(
                            "project/" + i + ".txt", "FILE" + i + "\n" + "a line of the file\n".repeat(2_000));
                    return Move.shell("cat " + i + ".txt");
                })
                .toArray(Move.Call[]::new);
        window(
                32_768,
                view -> view.asksForSummary()
                        ? Move.say("I have read "
                                + view.results.stream()
                                        .filter(result -> result.contains("FILE"))
                                        .count() + " files.")
                        : view.prompt().contains("I have read 7 files") ? Move.say("Done") : Move.calls(reads));

        assertThat(machine.bridge("custom exec", "Read them all").succeeded().out())
                .isEqualTo("Done\n");
        assertThat(provider.seen).hasSizeLessThan(8);
    }

    @Test
    void aMessageThatCannotFitFailsAloudAndTheConversationGoesOnWithoutIt() {
        window(
                50_000,
                view -> view.results.size() < 10
                        ? Move.calls(Move.shell("echo STEP" + view.results.size()))
                        : Move.say("Done"));
        String conversation = machine.bridge("custom exec", "Work").conversation();
        provider.seen.clear();

        Machine.Outcome pasted = resumeWith(conversation, "PASTED line\n".repeat(25_000));

        assertThat(pasted.status()).isOne();
        assertThat(pasted.err()).contains("too long for the context window");
        assertThat(provider.seen).hasSize(1);
        resumeWith(conversation, "Go on").succeeded();
        assertThat(provider.seen).hasSize(2);
        assertThat(provider.last().toString())
                .contains("STEP0", "STEP9", "you have not seen it")
                .doesNotContain("PASTED");
    }

    @Test
    void aLongMessageThatFitsAloneArrivesWholeAfterACompaction() {
        machine.home.write("project/long.txt", "a line of the file\n".repeat(2_000));
        window(
                50_000,
                view -> view.asksForSummary()
                        ? Move.say("So far, so good.")
                        : view.said.toString().contains("PASTED") || view.results.size() == 3
                                ? Move.say("Done")
                                : Move.calls(Move.shell("cat long.txt")));
        String conversation = machine.bridge("custom exec", "Work").conversation();
        String prompt = IntStream.range(0, 9_000).mapToObj(i -> "PASTED " + i).collect(joining("\n"));

        resumeWith(conversation, prompt).succeeded();

        assertThat(provider.lastView().said)
                .contains(prompt)
                .anyMatch(text -> text.startsWith("Another language model started") && text.contains("So far"));
    }

    @Test
    void anAnswerThatNeverFitsTheOutputSchemaFailsTheTask() {
        machine.home.write("project/schema.json", "{\"type\": \"object\", \"required\": [\"n\"]}");
        Provider deepseek = machine.provider("deepseek").then(Move.say("```json\n{\"n\": 1}\n```"));

        assertThat(machine.bridge("deepseek exec --output-schema schema.json Count")
                        .succeeded()
                        .out())
                .isEqualTo("{\"n\": 1}\n");
        Machine.Outcome prose = machine.bridge("deepseek exec --output-schema schema.json Count");

        assertThat(prose.status()).isOne();
        assertThat(prose.err()).contains("does not fit the schema");
        assertThat(deepseek.seen).hasSize(4);
    }
}
