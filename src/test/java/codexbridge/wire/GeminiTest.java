package codexbridge.wire;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.picture;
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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeminiTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("gemini");
    private final Api api = bridge.start("gemini");

    private static String chunk(String parts, String fields) {
        return sse("{candidates: [{content: {parts: [" + parts + "]}" + fields + "}]}");
    }

    @Test
    void parallelCallsGetIdsAndOnlyTheFirstItsSignatureBack() {
        provider.then(Move.calls(new Move.Call("f", "{\"n\":1}"), new Move.Call("f", "{\"n\":2}")));
        Answer first = api.post(request());
        assertThat(each(first.items("function_call"), "/call_id")).hasSize(2).doesNotHaveDuplicates();
        assertThat(first.usage()).containsExactly(100, 0, 10, 4, 110);
        bridge.start("gemini").post(first.replayedAfter(request()));
        List<String> signatures = each(provider.last().at("/contents/1/parts"), "/thoughtSignature");
        assertThat(signatures.get(0)).startsWith("c2ln");
        assertThat(signatures.get(1)).isEmpty();
        assertThat(provider.refusals).isEmpty();
    }

    @Test
    void aForeignCallGetsThePlaceholder() {
        api.post(request(user("go"), call("a"), result("a", "{\"$ref\": 1}")).put("instructions", "Rules."));
        assertThat(provider.last().at("/contents/1/parts/0/thoughtSignature").asText())
                .isEqualTo("skip_thought_signature_validator");
        assertThat(provider.lastView().results).containsExactly("{\"$ref\": 1}");
        assertThat(provider.lastView().system).isEqualTo("Rules.");
    }

    @Test
    void signedTextPartsAreNeitherMergedNorMoved() {
        String parts =
                "{text: 'One '}, {text: 'two ', thoughtSignature: 'QQ=='}, {text: 'three'}, {text: '', thoughtSignature: 'Qg=='}";
        provider.then(Move.stream(chunk(parts, ", finishReason: 'STOP'")));
        Answer first = api.post(request());
        assertThat(first.items("message")).hasSize(1);
        api.post(first.replayedAfter(request(), user("more")));
        assertThat(provider.last().at("/contents/1/parts")).isEqualTo(json("[" + parts + "]"));
    }

    @ParameterizedTest
    @CsvSource({
        "gemini-3.8-flash, /contents/2/parts/0/functionResponse/parts/0, thinkingLevel, low",
        "gemini-2.5-flash, /contents/3/parts/0, thinkingBudget, 1024"
    })
    void theModelsEntryDecidesThinkingAndWhereAToolsPictureGoes(
            String model, String pointer, String field, String value) {
        api.post(request(user("go"), call("a"), result("a", "").set("output", picture("QUJD")))
                .put("model", model)
                .set("reasoning", json("{effort: 'minimal'}")));
        assertThat(provider.last().at(pointer)).isEqualTo(json("{inlineData: {mimeType: 'image/png', data: 'QUJD'}}"));
        assertThat(provider.last()
                        .at("/generationConfig/thinkingConfig/" + field)
                        .asText())
                .isEqualTo(value);
    }

    @ParameterizedTest
    @CsvSource({
        "MAX_TOKENS, max_output_tokens",
        "SAFETY, content_filter",
        "RECITATION, content_filter",
        "LANGUAGE, content_filter",
        "BLOCKLIST, content_filter",
        "PROHIBITED_CONTENT, content_filter",
        "SPII, content_filter",
        "ESCALATION, content_filter",
        "PUP_LIMITED_DISABLED, content_filter",
        "IMAGE_SAFETY, content_filter",
        "MALFORMED_FUNCTION_CALL, server_error",
        "MALFORMED_RESPONSE, server_error",
        "UNEXPECTED_TOOL_CALL, server_error",
        "TOO_MANY_TOOL_CALLS, server_error",
        "MISSING_THOUGHT_SIGNATURE, server_error",
        "OTHER, server_error"
    })
    void everyOtherFinishReasonHoldsCallsBack(String reason, String outcome) {
        provider.then(Move.stream(chunk("{functionCall: {name: 'f'}}", ", finishReason: '" + reason + "'")));
        Answer answer = api.post(request());
        assertThat(answer.at("/incomplete_details/reason") + answer.at("/error/code"))
                .isEqualTo(outcome);
        assertThat(answer.items("function_call")).isEmpty();
    }

    @Test
    void aBlockedPromptNamesItsReason() {
        provider.then(Move.stream(sse("{promptFeedback: {blockReason: 'OTHER'}}")));
        assertThat(api.asCodex().post(request()).response().get("error"))
                .isEqualTo(
                        json("{code: 'invalid_prompt', message: 'gemini: the provider blocked this answer (OTHER)'}"));
    }

    @Test
    void aContinuationIsFetchedWithinTheSameResponse() {
        provider.then(
                Move.stream(chunk("{text: 'Half '}", ", finishReason: 'CONTINUATION', continuationToken: 'T'")),
                Move.stream(chunk("{text: 'done.'}", ", finishReason: 'STOP'")));
        assertThat(api.post(request()).text()).isEqualTo("Half done.");
        assertThat(provider.last().get("continuationToken").asText()).isEqualTo("T");
    }

    @Test
    void retryInfoBecomesRetryAfterButADailyQuotaIsNotRetried() {
        String error =
                "[{error: {code: 429, message: 'Slow down', details: [{'@type': 'google.rpc.RetryInfo', retryDelay: '35.2s'}, {violations: [{quotaId: '%s'}]}]}}]";
        provider.then(
                Move.status(429, json(error.formatted("PerMinute")).toString()),
                Move.status(429, json(error.formatted("RequestsPerDay")).toString()));
        assertThat(api.post(request()).headers().firstValue("retry-after")).hasValue("36");
        assertThat(api.asCodex().post(request()).at("/error/code")).isEqualTo("invalid_prompt");
    }
}
