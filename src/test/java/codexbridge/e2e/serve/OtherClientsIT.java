package codexbridge.e2e.serve;

import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Bridge;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The real libraries, with their default settings, against an adapter in this process. */
class OtherClientsIT {
    @RegisterExtension
    final Machine machine = new Machine();

    @RegisterExtension
    final Bridge bridge = new Bridge();

    static Stream<Arguments> clientsAndWires() {
        return Stream.of("vercel", "agents", "langchain")
                .flatMap(
                        client -> Stream.of("deepseek", "anthropic", "gemini").map(name -> Arguments.of(client, name)));
    }

    private static Move.Say look(String at) {
        return new Move.Say(
                "I should look " + at + ".",
                "Looking " + at + ".",
                List.of(new Move.Call("look", "{\"at\":\"" + at + "\"}")));
    }

    private Provider twoTurns(String name) {
        return bridge.provider(name, "thinking = 'enabled'").then(look("left"), Move.say("Answer one."), look("right"));
    }

    private Machine.Outcome run(String client, String name, String mode) {
        return machine.client(client + ".mjs", bridge.start(name).baseUrl(), mode);
    }

    @ParameterizedTest
    @MethodSource("clientsAndWires")
    @Tag("slow")
    void theProviderGetsEveryEarlierTextResultAndSignature(String client, String name) {
        Provider provider = twoTurns(name).then(Move.say("Answer two."));

        assertThat(run(client, name, "").succeeded().out()).isEqualTo("Answer one.\nAnswer two.\n");

        assertThat(provider.refusals).isEmpty();
        View view = provider.views.get(3);
        JsonNode body = provider.seen.get(3).body();
        assertThat(view.thinking).isTrue();
        assertThat(view.said).containsExactly("First", "Second");
        assertThat(view.results).containsExactly("saw left", "saw right");
        assertThat(body.toString())
                .containsSubsequence("Looking left.", "Answer one.", "Looking right.")
                .doesNotContain("skip_thought_signature");
        String state = Map.of("deepseek", "reasoning_content", "anthropic", "signature", "gemini", "thoughtSignature")
                .get(name);
        assertThat(body.findValuesAsText(state)).hasSize(3).doesNotContain("");
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini"})
    void theAgentsSdkGoesOnFromItsCompactedHistory(String name) {
        Provider provider = twoTurns(name)
                .then(Move.say("Answer two."), Move.say("Both sides were seen."), Move.say("Answer three."));

        assertThat(run("agents", name, "more").succeeded().out()).endsWith("Answer three.\n");

        assertThat(provider.refusals).isEmpty();
        assertThat(provider.views.get(4).results).containsExactly("saw left", "saw right");
        assertThat(provider.lastView().results).isEmpty();
        assertThat(String.join("|", provider.lastView().said)).containsSubsequence("Both sides were seen.", "Third");
    }

    @ParameterizedTest
    @ValueSource(strings = {"vercel", "agents", "langchain"})
    void aCutStreamRaisesAnError(String client) {
        twoTurns("deepseek").then(Move.stream(sse("{choices: [{delta: {content: 'Half an ans'}}]}")));

        Machine.Outcome outcome = run(client, "deepseek", "");

        assertThat(outcome.status()).isOne();
        assertThat(outcome.out()).isEqualTo("Answer one.\n");
        assertThat(outcome.err()).contains("truncated");
    }
}
