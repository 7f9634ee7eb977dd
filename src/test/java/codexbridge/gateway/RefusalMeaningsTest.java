package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a provider's words are taken to mean. Several wordings here are made up, as those of a provider not yet met. */
class RefusalMeaningsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("custom");
    private final Api api = bridge.start("custom");
    private String prompt = "word ".repeat(50_000);

    /** Codex's view of the refusal; "compacts" for an overflow. */
    private String outcome(Move refusal) {
        provider.always(view -> refusal);
        Answer answer = api.asCodex().post(request(user("go"), call("a"), result("a", prompt)));
        return answer.at("/end_turn").equals("false") ? "compacts" : answer.at("/error/code");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            500 ¦ Context size has been exceeded.
            400 ¦ Input is too long for requested model.
            400 ¦ You passed 9100 input tokens, but the model's context length is only 9000 tokens
            400 ¦ the model's context length is only 9000 tokens
            400 ¦ total message size 3000000 exceeds limit 2097152
            400 ¦ the prompt is longer than the context length currently available
            400 ¦ tokens in request more than max tokens allowed
            400 ¦ input length and `max_tokens` exceed context limit: 190000 + 64000 > 200000
            400 ¦ 'max_tokens' is too large: 8000. This model's maximum context length is 9000 tokens and your request has 2000 input tokens
            422 ¦ Input validation error: `inputs` tokens + `max_new_tokens` must be <= 8192. Given: 9000 `inputs` tokens and 100 `max_new_tokens`
            400 ¦ Input length 300000 exceeds the maximum allowed input length of 262144 tokens.
            400 ¦ The decoder prompt (length 9000) is longer than the maximum model length of 8192.
            400 ¦ Trying to keep the first 9000 tokens when context the overflows. However, the model is loaded with context length of only 4096 tokens
            400 ¦ Too many input tokens. Max input tokens: 8192, request input token count: 9000
            400 ¦ prompt token count of 140000 exceeds the limit of 128000
            400 ¦ Your conversation has grown too large for this model to handle.
            400 ¦ The request does not fit in the context window
            400 ¦ token limit exceeded
            400 ¦ Request payload size exceeds the limit: 20971520 bytes.
            400 ¦ 输入内容过长，超过模型最大长度
            401 ¦ k3-256k supports only 256K context.
            403 ¦ This tier gives up to 128k tokens of context
            413 ¦ Nope.
            """)
    void anOverflowIsKnownInAnyWording(int status, String message) {
        assertThat(outcome(Move.error(status, message))).isEqualTo("compacts");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            429 ¦ This request would exceed your limit of 30,000 input tokens per minute. Reduce the prompt length. ¦ rate_limit_exceeded
            400 ¦ ThrottlingException: Too many tokens, please wait before trying again. ¦ rate_limit_exceeded
            500 ¦ Input token rate limit exceeded ¦ rate_limit_exceeded
            400 ¦ Request exceeds your TPM allowance, slow down ¦ rate_limit_exceeded
            429 ¦ You exceeded your current quota, please check your plan and billing details. RESOURCE_EXHAUSTED ¦ rate_limit_exceeded
            429 ¦ Your limits are 20 requests per minute and 1000 per day ¦ rate_limit_exceeded
            429 ¦ Rate limit reached on tokens per day (TPD). Please try again in 41.5s. ¦ rate_limit_exceeded
            400 ¦ Invalid 'input[3].call_id': string too long. Expected a string with maximum length 64 ¦ invalid_prompt
            400 ¦ Invalid 'messages[2].content': string too long. Expected a string with maximum length 10485760 ¦ invalid_prompt
            400 ¦ tools.3.custom.name: String should have at most 128 characters ¦ invalid_prompt
            400 ¦ The description of a function in the request is too long ¦ invalid_prompt
            400 ¦ prompt_cache_key exceeds the maximum length of 64 ¦ invalid_prompt
            400 ¦ Input image is too large ¦ invalid_prompt
            400 ¦ max_tokens is too large: 99999. This model supports at most 16384 completion tokens ¦ invalid_prompt
            400 ¦ `max_tokens` must be less than or equal to `8192`, the maximum value for `max_tokens` is less than the `context_window` ¦ invalid_prompt
            400 ¦ Invalid request: max_tokens exceeds the model's limit ¦ invalid_prompt
            400 ¦ The request has too many stop sequences ¦ invalid_prompt
            431 ¦ Request Header Fields Too Large ¦ invalid_prompt
            500 ¦ request failed: context deadline exceeded ¦ server_error
            504 ¦ The request took too long ¦ server_error
            503 ¦ Request queue size exceeded ¦ server_error
            403 ¦ You've reached your concurrent request limit. Please wait for your ongoing requests to finish ¦ rate_limit_exceeded
            400 ¦ Function id 0d6e: DEGRADED function cannot be invoked ¦ server_error
            500 ¦ error parsing tool call: raw='{"cmd":"rg insufficient_funds src"]}', err=invalid character ¦ server_error
            400 ¦ Invalid schema for function 'get_rate_limit' ¦ invalid_prompt
            401 ¦ The key for k3-256k is only valid in another context ¦ invalid_prompt
            429 ¦ Only 3 requests per minute with 1M context ¦ rate_limit_exceeded
            429 ¦ Rate limit exceeded. Remaining: 0. Limit resets at: 12:00:07 UTC ¦ rate_limit_exceeded
            429 ¦ Your quota will reset after 2s. ¦ rate_limit_exceeded
            400 ¦ tool_use_failed ¦ server_error
            500 ¦ Error: Jinja Exception: Unexpected message role. ¦ invalid_prompt
            """)
    void aRateLimitOrAnOverLongFieldIsNeverOne(int status, String message, String code) {
        assertThat(outcome(Move.error(status, message))).isEqualTo(code);
        assertThat(provider.seen).hasSizeBetween(1, 2);
    }

    @ParameterizedTest
    @CsvSource({
        "token limit exceeded, invalid_prompt",
        "m supports only 256K context, invalid_prompt",
        "request size exceeds 2048 bytes, compacts",
        "request size exceeds 1048576 bytes, invalid_prompt",
        "Input is too long for requested model., compacts",
        "'max_tokens must be at least 1, got -140900', compacts"
    })
    void aVagueOverflowIsBelievedOnlyIfTheSizeBearsItOut(String message, String outcome) {
        prompt = "word ".repeat(2_000);
        assertThat(outcome(Move.error(400, message))).isEqualTo(outcome);
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 402, 403, 404})
    void aWaitThatTheProviderNamesOutranksItsStatus(int status) {
        assertThat(List.of(
                        outcome(Move.status(status, "No", "Retry-After", "2")),
                        outcome(Move.error(status, "No. Try again in 2s"))))
                .containsOnly("rate_limit_exceeded");
    }

    @Test
    void whatAnErrorQuotesFromTheRequestIsNoClue() {
        String body =
                json("{detail: [{loc: ['body', 'x'], msg: 'Extra inputs are not permitted', input: 'prompt is too long, rate limit'}]}")
                        .toString();
        assertThat(outcome(Move.status(422, body))).isEqualTo("invalid_prompt");
    }

    @Test
    void aGatewaysPageForALargeBodyIsAnOverflow() {
        assertThat(outcome(Move.status(413, "<html><h1>413 Request Entity Too Large</h1>nginx</html>")))
                .isEqualTo("compacts");
        Answer plain = api.post(request());
        assertThat(plain.status() + " " + plain.at("/error/code")).isEqualTo("413 context_length_exceeded");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            429 ¦ You exceeded your current token quota: 31275, please check your account balance ¦ Fix: add credit
            413 ¦ Request too large for model `m` on tokens per minute (TPM): Limit 8000, Requested 40000, please reduce your message size ¦ Fix: one request is more than this plan allows
            429 ¦ Request too large for m on tokens per min (TPM): Limit 30000, Requested 40000 ¦ Fix: one request
            429 ¦ usage limit exceeded, 5-hour usage limit reached for Token Plan ¦ Fix: the plan's allowance is used up
            429 ¦ Weekly Limit Exhausted. Your limit will reset on Monday ¦ Fix: the plan's allowance
            429 ¦ Your 1-week quota has been exhausted. The quota will reset at 07-27 09:25:00 UTC. ¦ Fix: the plan's allowance
            429 ¦ insufficient_quota ¦ Fix: add credit
            429 ¦ Rate limit reached. Please try again in 1h2m3s. ¦ (try again in 3723s)
            """)
    void whatWaitingCannotCureIsFinalAndSaysWhatToDo(int status, String message, String remedy) {
        provider.then(Move.error(status, message));
        Answer answer = api.asCodex().post(request());
        assertThat(answer.at("/error/code")).isEqualTo("invalid_prompt");
        assertThat(answer.at("/error/message")).contains(message, remedy);
    }

    @Test
    void aProfilesOwnRowComesFirst() {
        Move throttled = Move.status(
                429,
                json("{error: {code: 'insufficient_quota', message: 'Allocated quota exceeded'}}")
                        .toString());
        bridge.provider("qwen", "[refusals.nap]\nwords = ['Napping']\nmeans = 'retry'")
                .then(throttled, Move.error(400, "napping"));
        Api qwen = bridge.start("qwen").asCodex();
        assertThat(List.of(
                        qwen.post(request()).at("/error/code"),
                        qwen.post(request()).at("/error/code"),
                        outcome(throttled)))
                .containsExactly("rate_limit_exceeded", "server_error", "invalid_prompt");
    }

    @Test
    void codexIsToldToWaitLongerEachTimeUntilAMinuteHasPassed() {
        Move limited = Move.error(429, "Busy");
        provider.then(limited, limited, limited, limited, Move.say("ok"), limited);
        List<Integer> waits = Stream.generate(() -> api.asCodex()
                        .post(request())
                        .response()
                        .at("/error/headers/retry-after")
                        .asInt())
                .limit(6)
                .toList();
        assertThat(waits).containsExactly(4, 12, 20, 30, 0, 4);
    }

    @ParameterizedTest
    @CsvSource({"retry-after-ms, 1500, 2", "retry-after, 45, 45", "x-other, 1, 3"})
    void theProvidersOwnDelayComesFirst(String header, String value, int seconds) {
        provider.then(Move.status(429, "Busy. Try again in 2.5 seconds", header, value));
        assertThat(api.asCodex()
                        .post(request())
                        .response()
                        .at("/error/headers/retry-after")
                        .asInt())
                .isEqualTo(seconds);
    }

    @ParameterizedTest
    @CsvSource({
        "'models.m.context_window = 9001', 8000, 1001, true",
        "'', 26890, 5878, true",
        "'', 26890, 5000, false",
        "'', 28672, 4096, false",
        "'models.m.max_output_tokens = 768', 32000, 768, false"
    })
    void anAnswerThatFillsTheWindowIsAnOverflowAndOneAtItsOwnLimitIsNot(
            String settings, int input, int output, boolean overflow) {
        bridge.provider("custom", settings)
                .always(view -> Move.stream(sse(
                        "{choices: [{delta: {content: 'So'}, finish_reason: 'length'}], usage: {prompt_tokens: " + input
                                + ", completion_tokens: " + output + "}}",
                        "[DONE]")));
        Api adapter = bridge.start("custom");
        assertThat(adapter.asCodex().post(request()).at("/status")).isEqualTo(overflow ? "completed" : "incomplete");
        bridge.awaitLog("input=" + input);
        assertThat(adapter.post(request()).at("/status")).isEqualTo("incomplete");
    }
}
