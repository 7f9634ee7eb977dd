package codexbridge.discovery;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.requestWith;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import codexbridge.provider.Model;
import codexbridge.provider.ModelSettings;
import codexbridge.provider.Profile;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Folder;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.turn.Cancellation;
import codexbridge.upstream.Upstream;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a list says of a model becomes its settings, under the provider's built-in profile. */
class ListedFactsTest {
    private static final String LIVE = System.getenv().getOrDefault("CODEX_BRIDGE_LIVE", "");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    /** Window, ceiling, vision, efforts, style and prices. */
    private String factsOf(String name, String settings, JsonNode list, String id) {
        Provider provider = bridge.provider(name, settings);
        Stream.of("", "/v1", "/v1beta").forEach(root -> provider.pages.put(root + "/models", list.toString()));
        Model model = new Discovery(new Upstream(Map.of()), null, line -> {})
                .informed(bridge.home().profiles().load(name).model(id), new Cancellation());
        ModelSettings known = model.settings();
        ModelSettings.Price price = known.price();
        return Stream.of(
                        known.limits().contextWindow(),
                        known.limits().outputCeiling(),
                        known.abilities().vision(),
                        known.thinking().efforts() == null
                                ? null
                                : String.join(",", known.thinking().efforts()),
                        known.thinking().style(),
                        price == null ? null : price.input() + "/" + price.cached() + "/" + price.output())
                .map(fact -> fact == null ? "?" : fact.toString().isEmpty() ? "-" : fact.toString())
                .collect(joining(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            deepseek ¦ {context_window: 500000, max_output_tokens: 9000, input_modalities: ['text'], effort: {supported_levels: ['high', 'max']}} ¦ 500000 9000 false none,high,max LEVEL ?
            kimi ¦ {context_length: 262144, supports_image_in: false, supports_reasoning: false} ¦ 262144 ? false - LEVEL ?
            kimi ¦ {supports_reasoning: true, think_efforts: {valid_efforts: ['max', 'low', 'odd']}} ¦ ? ? true low,max LEVEL ?
            xai ¦ {max_prompt_length: 256000, prompt_text_token_price: 2000, cached_prompt_text_token_price: 500, completion_text_token_price: 15000} ¦ 256000 ? ? ? LEVEL 0.2/0.05/1.5
            together ¦ {context_length: 131072, pricing: {input: 0.6, output: 2.5, cached_input: 0.1}} ¦ 131072 ? ? none,high LEVEL 0.6/0.1/2.5
            together ¦ {pricing: {input: 0, output: 0, hourly: 3}} ¦ ? ? ? none,high LEVEL ?
            huggingface ¦ {providers: [{context_length: 262144, pricing: {input: 1, output: 3}}, {context_length: 131072, pricing: {input: 2, output: 3}}]} ¦ 131072 ? ? ? LEVEL ?
            custom ¦ {context_window: 200000, max_tokens: 64000, pricing: {input: '0.000003', output: '0.000015'}} ¦ 200000 64000 ? ? LEVEL 3.0/3.0/15.0
            openrouter ¦ {pricing: {prompt: '-1', completion: '-1'}, supported_parameters: ['tools']} ¦ ? ? ? - LEVEL ?
            anthropic ¦ {max_input_tokens: null, max_tokens: null, capabilities: null} ¦ ? ? true none,low,medium,high,xhigh,max ADAPTIVE ?
            anthropic ¦ {capabilities: {effort: {low: {supported: true}}, thinking: {types: {adaptive: {supported: true}, disabled: {supported: false}}}}} ¦ ? ? true low ADAPTIVE ?
            glm ¦ {context_length: 32768} ¦ 32768 16384 ? low,high,max LEVEL ?
            custom ¦ {context_length: -5, max_tokens: true, input_modalities: 'image', reasoning: {supported_efforts: 7}, pricing: {prompt: '1e999', completion: []}} ¦ ? ? ? ? LEVEL ?
            """)
    void eachShapeIsRead(String name, String entry, String facts) {
        assertThat(factsOf(name, "", list(object(entry).put("id", "new")), "new"))
                .isEqualTo(facts);
    }

    @Test
    void aProfileComesFirstButGainsAPrice() {
        JsonNode list = json(
                "{data: [{id: 'deepseek-v4-pro', context_window: 7000000, input_modalities: ['image'], pricing: {input: 1, output: 2}},"
                        + " {id: 'new', context_window: 7000000, max_output_tokens: 2000, pricing: {input: 1, cached_input: 0.5, output: 2}}]}");

        assertThat(factsOf("deepseek", "", list, "deepseek-v4-pro"))
                .isEqualTo("1048576 ? false none,low,high,max LEVEL 1.0/1.0/2.0");
        assertThat(factsOf(
                        "deepseek",
                        "[models.'*']\ncontext_window = 90000\nmax_output_tokens = 4000\nprice = { input = 3, output = 4 }",
                        list,
                        "new"))
                .isEqualTo("90000 ? ? none,low,high,max LEVEL 3.0/3.0/4.0");
    }

    @Test
    void aCeilingCapsOurOwnLimitAndIsNeverSentByItself() {
        bridge.asksForLists = true;
        Provider claude = bridge.provider("anthropic");
        claude.pages.put(
                "/v1/models",
                "{data: [{id: 'old-4-5', max_tokens: 32000, capabilities: {thinking: {types: {enabled: {supported: true}}}}}]}");
        Provider custom = bridge.provider("custom");
        custom.pages.put("/models", "{data: [{id: 'm', max_completion_tokens: 128000}]}");
        Api api = bridge.start("anthropic", "custom");

        api.post(requestWith("{model: 'old-4-5', reasoning: {effort: 'max'}}"));
        api.post(requestWith("{model: 'custom/m'}"));

        assertThat(claude.refusals).isEmpty();
        assertThat(claude.last().get("max_tokens").asInt()).isEqualTo(32_000);
        assertThat(custom.last().has("max_tokens")).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            anthropic ¦ claude-opus-4-1-20250805 ¦ 200000 32000 true none,minimal,low,medium,high,xhigh,max BUDGET ?
            anthropic ¦ claude-haiku-4-5-20251001 ¦ 200000 64000 true none,minimal,low,medium,high,xhigh,max BUDGET 1.0/0.1/5.0
            anthropic ¦ claude-opus-4-7 ¦ 1000000 128000 true none,low,medium,high,xhigh,max ADAPTIVE 5.0/0.5/25.0
            gemini ¦ gemma-4-31b-it ¦ 262144 32768 true low,medium,high LEVEL ?
            gemini ¦ gemini-2.5-flash-lite ¦ 1048576 65536 true none,minimal,low,medium,high,xhigh BUDGET 0.1/0.01/0.4
            gemini ¦ gemini-2.5-flash-image ¦ 32768 16384 true - BUDGET ?
            groq ¦ llama-3.3-70b-versatile ¦ 131072 32768 false - LEVEL 0.59/0.295/0.79
            groq ¦ openai/gpt-oss-120b ¦ 131072 65536 false ? LEVEL 0.15/0.075/0.6
            mistral ¦ magistral-small-latest ¦ 262144 ? true none,high LEVEL ?
            mistral ¦ devstral-latest ¦ 262144 ? false - LEVEL ?
            openrouter ¦ qwen/qwen3.8-27b ¦ 262144 131072 true none,low,medium,xhigh LEVEL 0.45/0.45/3.2
            openrouter ¦ x-ai/grok-4.6 ¦ 500000 ? true low,medium,high,xhigh LEVEL 2.0/0.5/6.0
            openrouter ¦ liquid/lfm-2.5-2.6b:free ¦ 128000 8192 false minimal,low,medium,high,xhigh,max LEVEL 0.0/0.0/0.0
            openai ¦ gpt-4 ¦ ? ? ? ? LEVEL ?
            deepseek ¦ deepseek-v4-flash ¦ 1048576 ? ? none,low,high,max LEVEL ?
            """)
    void theRealListsGiveTheRightFacts(String name, String id, String facts) throws IOException {
        assumeTrue(!LIVE.isEmpty(), "CODEX_BRIDGE_LIVE names no recordings");

        assertThat(factsOf(
                        name,
                        "",
                        parse(Files.readString(Path.of(LIVE, "model-lists.json")))
                                .get(name),
                        id))
                .isEqualTo(facts);
    }

    @ParameterizedTest
    @CsvSource({
        "models-default, props-default, Qwen3.5-4B.gguf 65536",
        "router-models-one-loaded, router-props, Qwen3.5-4B 16384",
        "router-models-unloaded, router-props, GLM-4.7-Flash 16384"
    })
    void aRealLlamaServersRepliesGiveItsModelAndWindow(String models, String props, String found) {
        Folder replies = new Folder(Path.of(LIVE, "../llama-server"));
        assumeTrue(!LIVE.isEmpty() && Files.exists(replies.path()), "CODEX_BRIDGE_LIVE has no llama-server beside it");
        Provider server = bridge.provider("llamacpp");
        server.pages.putAll(Map.of("/models", replies.read(models + ".json"), "/props", replies.read(props + ".json")));
        server.routes.put("/props?model=Qwen3.5-4B", Move.status(200, replies.read("router-props-model.json")));
        Discovery discovery = new Discovery(new Upstream(Map.of()), null, line -> {});

        Profile profile = discovery.withModel(bridge.home().profiles().load("llamacpp", object("{model: ''}")));
        Model model = discovery.informed(profile.model(profile.defaultModel()), new Cancellation());

        assertThat(model.id() + " " + model.contextWindow()).isEqualTo(found);
        assertThat(model.mayHaveVision()).isFalse();
        assertThat(model.settings().limits().outputCeiling()).isNull();
    }
}
