package codexbridge.config;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import codexbridge.provider.Model;
import codexbridge.provider.ModelSettings;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.turn.Usage;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KnownModelsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Model model(String provider, String id) {
        return bridge.home().profiles().load(provider).model(id);
    }

    @ParameterizedTest
    @CsvSource(nullValues = "-", textBlock = """
            custom,       claude-sonnet-5-6,                      1000000, 64000, 2
            custom,       team-claude-haiku-4-5-20251001,         200000,  64000, 1
            openrouter,   ~anthropic/claude-sonnet-latest,        1000000, 64000, 2
            openrouter,   anthropic/claude-opus-5.6:nitro,        1000000, 64000, 4
            bedrock,      us.anthropic.claude-sonnet-5-5,         1000000, 64000, 2.2
            vertex,       claude-haiku-4-5@20251001,              200000,  64000, 1
            foundry,      claude-opus-5-6,                        1000000, 64000, 4
            azure,        gpt-6.2-sol,                            500000,  -,     2
            custom,       openai/gpt-6.2-sol,                     500000,  -,     2
            custom,       vertex_ai/gemini-3.8-flash,             1048576, -,     1.5
            custom,       deepseek-ai/DeepSeek-V4-Pro,            1048576, -,     -
            custom,       deepseek-coder-6.7b,                    -,       -,     -
            custom,       gpt-oss-120b,                           -,       -,     -
            ollama,       claude-sonnet-5-6,                      -,       -,     -
            chatgpt,      gpt-6.2-sol,                            500000,  -,     -
            glm-coding,   glm-5.4,                                1000000, 65536, -
            qwen,         qwen4-max,                              1000000, 65536, 1.5
            """)
    void aModelIsKnownByItsNameOnAnyHost(String provider, String id, Long window, Long limit, Double input) {
        ModelSettings settings = model(provider, id).settings();
        assertThat(Arrays.asList(
                        settings.limits().contextWindow(),
                        settings.limits().maxOutputTokens(),
                        settings.price() == null ? null : settings.price().input()))
                .containsExactly(window, limit, input);
    }

    @Test
    void anAliasIsKnownAsItsModelAndTheUsersWordStands() {
        bridge.folder.write(
                "profiles/custom.toml",
                "extends = 'custom'\n[models]\n'*'.context_window = 50000\nsmart.known_as = 'claude-opus-5-6'");
        Model smart = model("custom", "smart");
        assertThat(smart.settings().caching().hasMarks()).isTrue();
        assertThat(smart.contextWindow()).isEqualTo(50_000);
        assertThat(smart.cost(new Usage(1_000_000, 0, 0, 0, 0))).isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource({
        "anthropic, claude-haiku-5-5, 100000, 0, 0.01",
        "anthropic, claude-haiku-5-5, 400000, 0, 0.2",
        "anthropic, claude-haiku-5-5, 400000, 399000, 0.02045",
        "openai, gpt-6.2-sol, 272001, 0, 1.088004",
        "xai, grok-4.7, 200000, 0, 0.4"
    })
    void aLongPromptHasItsTiersRatesThroughout(String provider, String id, long input, long cached, double cost) {
        assertThat(model(provider, id).cost(new Usage(input, cached, 0, 0, 0))).isCloseTo(cost, within(1e-9));
    }

    @Test
    void tiersAreCountedForEachRequestAlsoWithAListsPrice() {
        bridge.asksForLists = true;
        Provider xai = bridge.provider("xai");
        xai.pages.put(
                "/language-models",
                "{models: [{id: 'grok-4.7', prompt_text_token_price: 20000, completion_text_token_price: 60000}]}");
        Api api = bridge.start("xai");
        for (int tokens : List.of(150_000, 150_000, 250_000)) {
            xai.then(Move.stream(sse(
                    "{choices: [{delta: {content: 'ok'}, finish_reason: 'stop'}], usage: {prompt_tokens: " + tokens
                            + "}}",
                    "[DONE]")));
            api.post(request());
        }
        until("all are counted", () -> bridge.server.totals().requests() == 3);
        assertThat(bridge.server.totals().cost()).isCloseTo(0.3 + 0.3 + 1.0, within(1e-9));
    }

    @Test
    void fastModeCostsDouble() {
        bridge.provider("openai");
        bridge.start("openai").asCodex().post(requestWith("{service_tier: 'priority'}"));
        until("it is counted", () -> bridge.server.totals().requests() == 1);
        assertThat(bridge.server.totals().cost()).isCloseTo(2 * (100 * 2 + 10 * 10) / 1e6, within(1e-9));
    }

    @Test
    void everyModelOfAProfileWithAListHasAPrice() {
        assertThat(bridge.home().profiles().readable(problem -> {}).stream()
                        .filter(profile -> !profile.name().matches("demo|nvidia|siliconflow.*|(glm|qwen)-cn"))
                        .flatMap(profile -> profile.modelIds().stream().map(profile::model))
                        .filter(model -> !model.isFree() && model.settings().price() == null)
                        .map(Model::fullName))
                .isEmpty();
    }
}
