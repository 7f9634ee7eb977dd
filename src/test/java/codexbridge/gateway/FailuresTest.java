package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.net.Socket;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailuresTest {
    private static final Move OVERFLOW = Move.status(
            400,
            json("{error: {message: 'The maximum context length is 50 tokens.', code: 'invalid_request_error'}}")
                    .toString());

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("deepseek");
    private final Api api = bridge.start("deepseek");

    @ParameterizedTest
    @CsvSource({
        "400, invalid_prompt",
        "401, invalid_prompt",
        "402, invalid_prompt",
        "404, invalid_prompt",
        "422, invalid_prompt",
        "429, rate_limit_exceeded",
        "500, server_error",
        "503, server_error"
    })
    void aProvidersErrorKeepsItsStatusOrBecomesACodeThatCodexShows(int status, String codexCode) {
        provider.always(view -> Move.error(status, "No, " + Provider.KEY + "."));
        Answer plain = api.post(request());
        assertThat(plain.status()).isEqualTo(status);
        assertThat(plain.response().get("error").fieldNames())
                .toIterable()
                .containsExactly("message", "type", "param", "code");
        Answer codex = api.asCodex().post(request());
        assertThat(codex.types()).containsExactly("created", "failed");
        assertThat(codex.at("/error/code")).isEqualTo(codexCode);
        assertThat(List.of(plain.at("/error/message"), codex.at("/error/message")))
                .allMatch(message -> message.startsWith("deepseek: No, ****."));
        // A 4xx that says nothing known is sent once more.
        assertThat(provider.seen).hasSize(List.of(400, 404, 422).contains(status) ? 4 : 2);
    }

    @ParameterizedTest
    @CsvSource({"408, 0", "503, 0"})
    void retryingIsLeftToTheClientEvenWhereHttpAllowsIt(int status, String delay) {
        provider.always(view -> Move.status(status, "busy", "Retry-After", delay));
        assertThat(api.post(request()).status()).isEqualTo(status);
        assertThat(provider.seen).hasSize(1);
    }

    @Test
    void aRateLimitCarriesItsDelayAndIsNoOverflow() {
        provider.always(view -> Move.status(429, "Rate limit: reduce the length of the messages", "Retry-After", "7"));
        assertThat(api.post(request()).headers().firstValue("retry-after")).hasValue("7");
        assertThat(api.asCodex().post(request()).at("/error/message")).endsWith("(try again in 7s)");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Your input exceeds the context window",
                "maximum prompt length is 9",
                "exceeded model token limit",
                "Prompt too long",
                "Prompt exceeds max length",
                "Please reduce the length of the messages",
                "too large for model with 9",
                "Range of input length should be [1, 9]",
                "context window exceeds limit",
                "exceeds the available context size",
                "is greater than the context length",
                "prompt is too long: 9",
                "The input token count (9) exceeds the maximum"
            })
    void everyProvidersOverflowIsRecognised(String message) {
        provider.then(Move.error(400, message));
        assertThat(api.post(request()).at("/error/code")).isEqualTo("context_length_exceeded");
    }

    @Test
    void anOverflowSendsCodexToCompactOnceAndStaysOutOfTheTotals() {
        provider.then(OVERFLOW, Move.say("Summary."), OVERFLOW);
        Answer first = api.asCodex().post(request());
        assertThat(first.at("/end_turn")).isEqualTo("false");
        assertThat(first.usage().get(4)).isGreaterThan(1_048_576);
        api.asCodex()
                .with("x-codex-turn-metadata", "{\"request_kind\":\"compaction\"}")
                .post(request());
        assertThat(api.asCodex().post(request()).at("/error/code")).isEqualTo("context_length_exceeded");
        until("all are counted", () -> bridge.server.totals().requests() == 3);
        assertThat(bridge.server.totals().usage().input()).isEqualTo(100);
    }

    @Test
    void aContentFilterIsARefusalPartOrAnErrorThatCodexShows() {
        provider.always(view -> Move.stream(choices("{delta: {content: 'Well'}, finish_reason: 'content_filter'}")));
        Answer plain = api.post(request());
        assertThat(List.of(plain.at("/incomplete_details/reason"), plain.at("/output/1/content/0/type")))
                .containsExactly("content_filter", "refusal");
        assertThat(api.asCodex().post(request()).at("/error/code")).isEqualTo("invalid_prompt");
    }

    @Test
    void anUnreachableProviderIsA502AndASilentOneA504() throws IOException {
        bridge.folder.write("profiles/dead.toml", "model = 'm'\nbase_url = '" + bridge.deadAddress() + "'");
        assertThat(bridge.start("dead").post(request()).status()).isEqualTo(502);
        bridge.provider("deepseek", "timeout_seconds = 0.2").then(Move.silence());
        Answer silent = bridge.start("deepseek").post(request());
        assertThat(silent.status()).isEqualTo(504);
        assertThat(silent.at("/error/message")).contains("timeout_seconds");
    }

    @Test
    void aGatewaysErrorPageIsQuotedWithoutItsMarkup() {
        provider.then(Move.status(502, "<html><style>h1 {}</style>\n<h1>Bad Gateway</h1></html>"));
        assertThat(api.post(request()).at("/error/message")).isEqualTo("deepseek: Bad Gateway");
    }

    @Test
    void aRedirectIsNotFollowed() {
        Provider elsewhere = bridge.provider("custom");
        provider.then(Move.status(307, "", "Location", elsewhere.url() + "/chat/completions"));
        assertThat(api.post(request()).at("/error/message")).contains("redirect");
        assertThat(elsewhere.seen).isEmpty();
    }

    @Test
    void heartbeatsFlowWhileTheProviderSendsOnlyCommentsAndCallsWait() {
        CompletableFuture<String> finish = new CompletableFuture<>();
        provider.then(Move.holding(
                sse(
                        "{choices: [{delta: {content: 'Hm', tool_calls: [{id: 'a', function: {name: 'f', arguments: '{}'}}]}}]}"),
                finish));
        try (Stream<String> lines = api.open(request())) {
            Iterator<String> events = lines.filter(line -> line.startsWith("event: "))
                    .map(line -> line.substring(16))
                    .iterator();
            // A slow machine may put heartbeats between these too.
            assertThat(Stream.generate(events::next)
                            .filter(type -> !type.equals("in_progress"))
                            .limit(4)
                            .toList())
                    .containsExactly("created", "output_item.added", "content_part.added", "output_text.delta");
            assertThat(events.next()).isEqualTo("in_progress");
            finish.complete(choices("{delta: {}, finish_reason: 'tool_calls'}"));
            assertThat(events)
                    .toIterable()
                    .contains("function_call_arguments.done")
                    .endsWith("completed");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void hangingUpCancelsTheProvidersRequest(boolean streamed) throws IOException {
        CompletableFuture<String> finish = new CompletableFuture<>();
        provider.then(Move.holding("", finish));
        Socket client = api.sendRaw(request().put("stream", streamed), "localhost");
        until("the provider has the request", () -> !provider.views.isEmpty());
        client.close();
        until("the provider sees the hang-up", finish::isCancelled);
        bridge.awaitLog("status=499");
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "openai"})
    void withoutUpstreamStreamingTheStreamIsMadeHere(String name) {
        Provider whole = bridge.provider(name, "stream = false\nthinking = 'enabled'")
                .then(new Move.Say("Hm.", "Looking.", List.of(new Move.Call("f", "{\"n\":1}"))));
        Answer answer = bridge.start(name).post(request());
        assertThat(whole.lastView().streamed).isFalse();
        assertThat(answer.types())
                .startsWith("created")
                .contains("output_text.delta", "function_call_arguments.delta")
                .endsWith("output_item.done", "completed");
        assertThat(List.of(
                        answer.thinking(),
                        answer.text(),
                        answer.items("function_call").get(0).get("arguments").asText()))
                .containsExactly("Hm.", "Looking.", "{\"n\":1}");
    }

    @Test
    void escapeCodesAreStrippedAndCannotHideAKey() {
        String split = Provider.KEY.replace("marker", "mar\033[0mker");
        provider.thenTwice(Move.error(400, "a\033[2J\033]52;c;ZXZpbA==\007b\u009B31m\u0085c\r\u202E grün " + split));
        assertThat(api.post(request()).at("/error/message")).isEqualTo("deepseek: abc grün ****");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<", "<style ", "<script>", "\033]", "try again in 1"})
    void anErrorPageOfAnyShapeIsRead(String piece) {
        provider.then(Move.status(502, "<p>Bad gateway</p>" + piece.repeat(400_000)));
        assertThat(api.post(request()).at("/error/message"))
                .startsWith("deepseek: Bad gateway")
                .hasSizeLessThan(9_000);
    }

    @Test
    void aNumberThatWouldTakeMinutesToReadIsRefused() {
        provider.then(Move.stream("data: {\"usage\":{\"prompt_tokens\":1e999999999}}\n\ndata: [DONE]\n\n"));
        assertThat(api.post(request()).at("/error/message")).contains("not valid JSON");
        assertThat(api.post("{\"input\":\"x\",\"top_logprobs\":1e999999999}".getBytes(UTF_8))
                        .status())
                .isEqualTo(400);
    }
}
