package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.ErrorShape;
import codexbridge.testing.Move;
import codexbridge.testing.PickyDialect;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only tunes a request is learnt from a refusal, once in a conversation at most. Nothing else is. */
class LearningTest {
    private static final String FITTING = "{\"marker\":1}";
    private static final String TUNED =
            "{tool_choice: 'required', parallel_tool_calls: true, reasoning: {effort: 'high'}, max_output_tokens: 5000,"
                    + " temperature: 0.2, stop: ['END'], text: {format: {type: 'json_schema', name: 'n', schema: {type: 'object', required: ['marker']}}}}";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;
    private Api api;

    private void start(String name, String settings) {
        provider = bridge.provider(name, settings);
        api = bridge.start(name).asCodex();
    }

    private void start(PickyDialect dialect, String settings) {
        provider = bridge.provider("custom", settings, new Provider(dialect));
        api = bridge.start("custom").asCodex();
    }

    /** A step with a call, and the step after it. */
    private List<String> loop() {
        provider.always(view -> view.endsInResult ? Move.say(FITTING) : Move.calling("f", "{}"));
        Answer first = api.post(requestWith(TUNED));
        return List.of(
                first.at("/status"),
                api.post(first.replayedAfter(requestWith(TUNED))).text());
    }

    @ParameterizedTest
    @EnumSource
    void eachWhimInEachShapeCostsOneRefusal(ErrorShape shape) {
        for (PickyDialect.Whim whim : PickyDialect.Whim.values()) {
            start(new PickyDialect(shape, Set.of(whim)), "");

            assertThat(List.of(loop(), loop()))
                    .as("%s: %s", whim, provider.refusals)
                    .containsOnly(List.of("completed", FITTING));
            // A 5xx is sent once more before it is believed, and a loss needs three of those in a row.
            assertThat(provider.refusals)
                    .as(whim.name())
                    .hasSizeBetween(
                            shape == ErrorShape.PYTHON ? 2 : 1,
                            shape != ErrorShape.PYTHON ? 1 : whim.losesNothing() ? 2 : 6);
            assertThat(bridge.server.lessons().ofModels()).as(whim.name()).hasSize(whim.losesNothing() ? 1 : 0);
        }
    }

    @Test
    void whateverIsLearntTheEssentialsArrive() {
        for (long seed = 0; seed < 40; seed++) {
            PickyDialect dialect = PickyDialect.seeded(seed);
            start(dialect, "");

            assertThat(loop()).as("%s: %s", dialect, provider.refusals).containsExactly("completed", FITTING);

            assertThat(provider.refusals.size())
                    .as("%s: %s", dialect, provider.refusals)
                    .isLessThanOrEqualTo(dialect.whims().size() * (dialect.shape() == ErrorShape.PYTHON ? 4 : 1));
            assertThat(provider.lastView().tools).containsExactly("f");
            assertThat(provider.lastView().results).containsExactly("done");
            assertThat(provider.last().toString())
                    .contains("\"go\"", "marker", "\"END\"")
                    .containsPattern("\"max_(completion_)?tokens\":5000");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            Unknown parameter: 'messages'.
            Unknown parameter: 'tools'.
            tools: Extra inputs are not permitted
            Unsupported parameter: 'stop' is not supported with this model.
            Unknown parameter: 'model'.
            Invalid 'temperature': decimal above maximum value. Expected a value <= 2, but got 99.0 instead.
            Invalid schema for response_format 'n': 'oneOf' is not permitted.
            max_tokens is too large: 5000. This model supports at most 4096 completion tokens.
            Invalid parameter: max_tokens must be less than 4097
            'max_tokens' is deprecated. Use 'best_of' instead.
            "auto" tool choice requires --enable-auto-tool-choice and --tool-call-parser to be set
            Unknown field 'x'. Allowed fields are: temperature, tool_choice, stream_options, reasoning_effort
            This is a best effort service, and it is closed.
            Something is wrong.
            """)
    void anErrorWithNoRemedyChangesNothingOfAProgramsRequest(String message) {
        start("custom", "");
        provider.always(view -> Move.error(400, message));
        assertThat(new Api(api.baseUrl(), List.of()).post(requestWith(TUNED)).at("/error/message"))
                .contains(message);
        assertThat(provider.seen).map(Provider.Seen::body).hasSize(2).containsOnly(provider.last());
    }

    @Test
    void aLimitGoesBackToItsOlderName() {
        provider = bridge.provider("kimi", "", Provider.of("custom"))
                .then(Move.error(400, "Unknown parameter: 'max_completion_tokens'."));

        bridge.start("kimi").post(request());

        assertThat(provider.last().path("max_tokens").asInt()).isEqualTo(65_536);
    }

    @Test
    void aLimitThatIsRefusedUnderBothNamesIsNeverLeftOut() {
        start("custom", "");
        provider.always(view -> Move.error(
                400,
                "Unknown parameter: '"
                        + (provider.last().has("max_tokens") ? "max_tokens'" : "max_completion_tokens'")));

        assertThat(api.post(requestWith(TUNED)).at("/error/code")).isEqualTo("invalid_prompt");
        assertThat(provider.seen)
                .hasSizeBetween(2, 4)
                .allMatch(seen -> seen.body().toString().contains("_tokens\":5000"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            NO_STREAM_OPTIONS ¦ chat.inject = { stream_options = { include_usage = true } }
            NO_TEMPERATURE ¦ chat.inject.temperature = 0.6
            NO_EFFORT ¦ models.m.efforts = ['high']
            NO_EFFORT ¦ models.'*'.default_effort = 'high'
            NO_EFFORT ¦ thinking = 'enabled'
            NO_TOOL_CHOICE ¦ chat.tool_choices = ['required']
            NO_MAX_TOKENS ¦ chat.rename.max_tokens = 'max_tokens'
            """)
    void whatTheUserWroteStands(PickyDialect.Whim whim, String setting) {
        start(new PickyDialect(ErrorShape.OPENAI, Set.of(whim)), setting);

        assertThat(api.post(requestWith(TUNED)).at("/error/message")).contains("Unknown parameter");
        assertThat(provider.seen).map(Provider.Seen::body).containsOnly(provider.last());
    }

    @Test
    void aListOfDroppedFieldsThatTheUserWroteStillGrows() {
        start(
                new PickyDialect(
                        ErrorShape.ZOD, Set.of(PickyDialect.Whim.NO_STREAM_OPTIONS, PickyDialect.Whim.NO_TEMPERATURE)),
                "models.m.drop = ['temperature']");

        assertThat(loop()).containsExactly("completed", FITTING);
        assertThat(provider.refusals).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """

            glm ¦ 'max_tokens' is not supported. Use 'max_output_tokens' instead. ¦ /max_output_tokens ¦ 65536
            glm ¦ valid range of max_tokens is [1, 16384] ¦ /max_tokens ¦ 16384
            glm ¦ The maximum tokens you requested exceeds the model limit of 8192 ¦ /max_tokens ¦ 8192
            custom ¦ The default of max_tokens is too large: it must be at most 4,096 (2013) ¦ /max_tokens ¦ 4096
            glm ¦ Unknown parameter: 'tool_stream' ¦ /tool_stream ¦ ~~
            glm ¦ thinking.clear_thinking: Extra inputs are not permitted ¦ /thinking ¦ {"type":"enabled"}
            custom ¦ reasoning_effort is deprecated in favor of reasoning.effort ¦ /reasoning/effort ¦ "high"
            custom ¦ max_tokens: Field required ¦ /max_tokens ¦ 8192
            custom ¦ Tools are not supported with streaming. ¦ /stream ¦ false
            custom ¦ Function tools with reasoning_effort are not supported. Set reasoning_effort to 'none'. ¦ /reasoning_effort ¦ "none"
            ollama ¦ "m" does not support thinking ¦ /reasoning_effort ¦ ~~
            openai ¦ Unsupported value: 'high' is not supported with this model. Supported values are: 'low'. reasoning.effort ¦ /reasoning/effort ¦ "low"
            openai ¦ Unsupported parameter: 'reasoning.summary' is not supported with this model. ¦ /reasoning ¦ {"effort":"high"}
            azure ¦ Unknown parameter: 'prompt_cache_key'. ¦ /prompt_cache_key ¦ ~~
            anthropic ¦ max_tokens: 64000 > 32000, which is the maximum allowed number of output tokens for claude-x ¦ /max_tokens ¦ 32000
            anthropic ¦ This model does not support effort level 'high'. Supported levels: low, medium. ¦ /output_config/effort ¦ "medium"
            anthropic ¦ cache_control: Extra inputs are not permitted ¦ /messages/0/content/0/cache_control/type ¦ "ephemeral"
            anthropic ¦ thinking.adaptive.display: Extra inputs are not permitted ¦ /thinking/display ¦ ~~
            anthropic ¦ Unexpected value(s) `thinking-binding-controls-2026-08-01` for the `anthropic-beta` header. ¦ /thinking/block_binding ¦ ~~
            gemini ¦ Thinking level HIGH is not supported for this model. ¦ /generationConfig/thinkingConfig/thinkingLevel ¦ "medium"
            gemini ¦ Unknown name "thinkingConfig" at 'generation_config': Cannot find field. ¦ /generationConfig/thinkingConfig ¦ ~~
            gemini ¦ it has a maxOutputTokens value of 65536 but the supported range is from 1 (inclusive) to 8193 (exclusive). ¦ /generationConfig/maxOutputTokens ¦ 8192
            """)
    void aRefusalChangesWhatItNames(String name, String message, String pointer, String value) {
        start(name, "");
        provider.then(Move.error(400, message));
        ObjectNode request =
                requestWith("{reasoning: {effort: 'high', summary: 'auto'}, prompt_cache_key: 'k', store: false}");

        assertThat(api.post(request).text()).as(provider.refusals.toString()).isEqualTo("ok");
        api.post(request);

        assertThat(provider.seen).hasSize(3);
        assertThat(provider.last().at(pointer).toString())
                .isEqualTo(value)
                .isNotEqualTo(provider.seen.get(0).body().at(pointer).toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            anthropic ¦ output_config.format: Extra inputs are not permitted
            gemini ¦ Function calling with a response mime type: 'application/json' is unsupported
            openai ¦ Invalid parameter: 'text.format' of type 'json_schema' is not supported with this model.
            custom ¦ response_format cannot be combined with tools
            """)
    void aSchemaThatCannotBeEnforcedGoesInThePrompt(String name, String message) {
        start(name, "");
        provider.then(Move.error(400, message), Move.say(FITTING));
        api.post(requestWith(TUNED).without(List.of("temperature", "stop")));

        assertThat(provider.seen).hasSize(2);
        assertThat(provider.last().toString())
                .containsOnlyOnce("marker")
                .containsPattern("must match this JSON Schema.{0,60}marker");
    }

    @ParameterizedTest
    @CsvSource({
        "anthropic, claude-new, thinking/budget_tokens",
        "gemini, gemini-new, generationConfig/thinkingConfig/thinkingBudget"
    })
    void theOtherStyleOfThinkingIsTried(String name, String model, String field) {
        start(name, "");
        provider.then(Move.error(
                400,
                "adaptive thinking is not supported on this model. Thinking level is not supported for this model."));

        api.post(requestWith("{reasoning: {effort: 'high'}}").put("model", model));

        assertThat(provider.seen.get(1).body().at("/" + field).asInt()).isEqualTo(16_384);
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "openai"})
    void withoutAToolChoiceNoneStillMeansNoCall(String name) {
        start(name, "");
        provider.then(Move.error(400, "Unknown parameter: 'tool_choice'"));

        api.post(requestWith("{tool_choice: 'none'}"));

        assertThat(provider.seen).hasSize(2);
        assertThat(provider.last().has("tools")).isFalse();
    }
}
