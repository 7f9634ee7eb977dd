package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.object;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.AnthropicDialect;
import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.ResponsesDialect;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EveryWireIT {
    @RegisterExtension
    final Machine machine = new Machine();

    @ParameterizedTest
    @CsvSource({
        "anthropic, claude-sonnet-5-5",
        "anthropic, claude-haiku-4-5",
        "gemini, gemini-3.8-flash",
        "gemini, gemini-2.5-pro",
        "openai, gpt-6.2-sol",
        "azure, m",
        "plain, m",
        "mistral, mistral-large-latest"
    })
    void codexFinishesAToolLoopWithAPatchAndThinking(String name, String model) {
        Provider provider = machine.provider(name, name.equals("plain") ? "models.m.plain_responses = true" : "")
                .then(
                        Move.calls(Move.shell("cat greeting.txt"), Move.shell("true")),
                        Move.calls(Move.patch("greeting.txt", "hello", "bye")),
                        Move.say("Done."));
        Machine.Outcome outcome = machine.bridge(
                "run --provider " + name + " --model " + model + " --effort high -- exec -s " + Host.WRITING,
                "Edit it");
        assertThat(provider.refusals).isEmpty();
        assertThat(outcome.succeeded().err()).contains("A tool will help.", "3 requests, 300 tokens in");
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("bye\n");
        assertThat(provider.lastView().results.get(0)).contains("hello");
        assertThat(provider.last().toString())
                .doesNotContain("skip_thought")
                .contains(name.equals("gemini") ? "thoughtSignature" : "A tool will help.");
        assertThat(!name.equals("anthropic") || AnthropicDialect.keepsEveryBinding(provider.last()))
                .isTrue();
    }

    @Tag("slow")
    @Test
    void oneConversationPassesThroughFourProvidersTwice() {
        Map<String, Provider> providers = new HashMap<>();
        List<String> models = List.of(
                "deepseek/deepseek-v4-pro",
                "anthropic/claude-sonnet-5-5",
                "gemini/gemini-3.8-flash",
                "openai/gpt-6.2-sol");
        models.forEach(model -> providers.put(model, machine.provider(model.split("/", 2)[0])));
        for (int turn = 0; turn < 8; turn++) {
            String model = models.get(turn % 4);
            Provider provider = providers.get(model).then(Move.calls(Move.shell("echo turn" + turn)));
            Machine.Outcome outcome = machine.bridge(
                    "run --provider deepseek --provider anthropic --provider gemini --provider openai --effort high --model "
                            + model + " -- exec" + (turn == 0 ? "" : " resume --last"),
                    "Go on");
            assertThat(provider.refusals).as(model).isEmpty();
            assertThat(outcome.succeeded().out()).isEqualTo("ok\n");
            assertThat(provider.lastView().results).hasSize(turn + 1);
        }
    }

    @Test
    void codexsOwnLoginReachesOnlyTheForwardingProvider() {
        machine.home.write(
                ".codex/auth.json",
                object("{}").put("OPENAI_API_KEY", ResponsesDialect.LOGIN).toString());
        Provider chatgpt = machine.provider("chatgpt");
        Provider deepseek = machine.provider("deepseek");
        machine.bridge("run --provider chatgpt --provider deepseek -- exec", "Hello")
                .succeeded();
        machine.bridge("run --provider chatgpt --provider deepseek --model deepseek/deepseek-flash -- exec", "Hello")
                .succeeded();
        assertThat(chatgpt.seen.get(0).header("authorization")).isEqualTo("Bearer " + ResponsesDialect.LOGIN);
        assertThat(chatgpt.seen.get(0).header("x-codex-bridge-token")).isEmpty();
        assertThat(deepseek.seen.get(0).headers().entrySet() + deepseek.last().toString())
                .doesNotContain(ResponsesDialect.LOGIN);
    }
}
