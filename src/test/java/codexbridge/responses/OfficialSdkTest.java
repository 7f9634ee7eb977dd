package codexbridge.responses;

import static codexbridge.testing.Vocabulary.choices;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import com.openai.core.JsonValue;
import com.openai.core.http.StreamResponse;
import com.openai.errors.RateLimitException;
import com.openai.models.Reasoning;
import com.openai.models.ReasoningEffort;
import com.openai.models.responses.CustomTool;
import com.openai.models.responses.FunctionTool;
import com.openai.models.responses.Response;
import com.openai.models.responses.ResponseCreateParams;
import com.openai.models.responses.ResponseStreamEvent;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OfficialSdkTest {
    private static final Move.Say REPLY = new Move.Say(
            "Hm.", "Looking.", List.of(new Move.Call("f", "{\"n\":1}"), new Move.Call("raw", "{\"input\":\"text\"}")));

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private OpenAIClient client(String name) {
        return OpenAIOkHttpClient.builder()
                .baseUrl(bridge.start(name).baseUrl())
                .apiKey("unused")
                .maxRetries(0)
                .responseValidation(true)
                .build();
    }

    private ResponseCreateParams params(String name, boolean summaries) {
        Reasoning.Builder reasoning = Reasoning.builder().effort(ReasoningEffort.HIGH);
        return ResponseCreateParams.builder()
                .model(bridge.providers("", name).defaultName())
                .input("go")
                .instructions("Rules.")
                .reasoning((summaries ? reasoning.summary(Reasoning.Summary.AUTO) : reasoning).build())
                .addTool(FunctionTool.builder()
                        .name("f")
                        .strict(false)
                        .parameters(FunctionTool.Parameters.builder()
                                .putAdditionalProperty("type", JsonValue.from("object"))
                                .build())
                        .build())
                .addTool(CustomTool.builder().name("raw").build())
                .build();
    }

    private static List<ResponseStreamEvent> streamed(OpenAIClient client, ResponseCreateParams params) {
        try (StreamResponse<ResponseStreamEvent> events = client.responses().createStreaming(params)) {
            return events.stream().toList();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "deepseek, true",
        "deepseek, false",
        "anthropic, true",
        "anthropic, false",
        "gemini, true",
        "gemini, false"
    })
    void streamedAndPlainAnswersPassItsValidation(String name, boolean summaries) {
        bridge.provider(name).always(view -> REPLY);
        OpenAIClient client = client(name);
        List<ResponseStreamEvent> events = streamed(client, params(name, summaries));
        assertThat(events.stream()
                        .flatMap(event -> event.outputTextDelta().stream())
                        .map(delta -> delta.delta())
                        .collect(joining()))
                .isEqualTo("Looking.");
        for (Response response : List.of(
                events.get(events.size() - 1).asCompleted().response(),
                client.responses().create(params(name, summaries)))) {
            assertThat(response.output().get(0).isReasoning()).isTrue();
            assertThat(response.output().stream()
                            .flatMap(item -> item.functionCall().stream())
                            .map(call -> call.arguments()))
                    .containsExactly("{\"n\":1}");
            assertThat(response.output().stream()
                            .flatMap(item -> item.customToolCall().stream())
                            .map(call -> call.input()))
                    .containsExactly("text");
            assertThat(response.usage().orElseThrow().totalTokens()).isEqualTo(110);
        }
    }

    @Test
    void soDoRefusalsFailuresErrorsAndTheModelList() {
        bridge.provider("deepseek")
                .then(
                        Move.stream(choices("{delta: {}, finish_reason: 'content_filter'}")),
                        Move.stream(""),
                        Move.error(429, "slow down"));
        OpenAIClient client = client("deepseek");
        assertThat(streamed(client, params("deepseek", false)))
                .anyMatch(ResponseStreamEvent::isRefusalDone)
                .last()
                .matches(ResponseStreamEvent::isIncomplete);
        assertThatThrownBy(() -> streamed(client, params("deepseek", false))).hasMessageContaining("truncated");
        assertThatThrownBy(() -> client.responses().create(params("deepseek", false)))
                .isInstanceOf(RateLimitException.class)
                .hasMessageContaining("slow down");
        assertThat(client.models().list().data())
                .extracting(model -> model.id())
                .contains("deepseek/deepseek-flash");
    }
}
