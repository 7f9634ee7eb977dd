package codexbridge.responses;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client other than Codex sends is carried, refused by name, or harmless to leave out. */
class UnsupportedInputTest {
    private static final String PDF = "JVBERi0xLjQK";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private static ObjectNode withPart(String part) {
        return request(object("{role: 'user', content: [{type: 'input_text', text: 'Read.'}, " + part + "]}"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"conversation: 'conv_1'", "conversation: {id: 'conv_1'}", "prompt: {id: 'pmpt_1'}"})
    void stateThatIsKeptElsewhereIsRefusedButRelayed(String field) {
        String name = field.substring(0, field.indexOf(':'));
        Provider translated = bridge.provider("deepseek");
        Provider relayed = bridge.provider("openai");
        Answer answer = bridge.start("deepseek").post(requestWith("{" + field + "}"));
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/error/message")).contains(name + " names");
        assertThat(translated.seen).isEmpty();
        bridge.start("openai").post(requestWith("{" + field + "}"));
        assertThat(relayed.seen.get(0).body().has(name)).isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "{type: 'shell_call', call_id: 'c', action: {}} | shell_call",
                "{type: 'local_shell_call_output', id: 'c', output: 'x'} | local_shell_call_output",
                "{type: 'file_search_call', queries: ['x']} | file_search_call",
                "{type: 'code_interpreter_call', code: '1'} | code_interpreter_call",
                "{type: 'image_generation_call', result: 'AAAA'} | image_generation_call",
                "{type: 'mcp_call', arguments: '{}'} | mcp_call",
                "{type: 'mcp_approval_response', approve: false} | mcp_approval_response",
                "{type: 'of_the_future', content: 'x'} | of_the_future",
                "{type: 'of_the_future', text: 'x'} | of_the_future",
                "{type: 'compaction', encrypted_content: 'gAAAAtheirs'} | compaction",
                "{role: 'user', content: [{type: 'input_file', file_id: 'file_1'}]} | file_id",
                "{role: 'user', content: [{type: 'input_image', file_id: 'file_1'}]} | file_id"
            })
    void anItemThatWouldBeLostIsRefusedByNameButNeverWedgesCodex(String item, String name) {
        bridge.provider("anthropic");
        Api api = bridge.start("anthropic");
        ObjectNode request = request(user("go"), json(item), user("more"));
        Answer answer = api.post(request);
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/error/message")).contains(name);
        assertThat(api.asCodex().post(request).text()).isEqualTo("ok");
    }

    @Test
    void whatHoldsNothingOfTheConversationIsIgnored() {
        bridge.provider("deepseek");
        ObjectNode request = request(
                        user("go"),
                        json("{type: 'web_search_call', action: {query: 'x'}}"),
                        json("{type: 'mcp_list_tools', tools: []}"),
                        json("{type: 'configuration_update', text: {}}"))
                .setAll(
                        object(
                                "{conversation: null, prompt: null, background: true, truncation: 'auto', service_tier: 'flex', user: 'u'}"));
        Answer answer = bridge.start("deepseek").post(request);
        assertThat(answer.text()).isEqualTo("ok");
        assertThat(List.of(answer.at("/background"), answer.at("/truncation"), answer.at("/service_tier")))
                .containsExactly("false", "disabled", "default");
        bridge.awaitLog("item:web_search_call");
    }

    @Test
    void aResultForNoCallOfAStoredConversationIsRefused() {
        bridge.provider("deepseek");
        Api api = bridge.start("deepseek");
        Answer answer = api.post(request(result("nobody", "42"))
                .put("previous_response_id", api.post(request()).at("/id")));
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/error/message")).contains("call_id");
    }

    @ParameterizedTest
    @ValueSource(strings = {"data:application/pdf;base64,", "data:application/octet-stream;base64,", ""})
    void aPdfReachesClaudeAndGeminiAndIsANoteElsewhere(String head) {
        Provider claude = bridge.provider("anthropic");
        Provider gemini = bridge.provider("gemini");
        Provider chat = bridge.provider("deepseek");
        ObjectNode request = withPart("{type: 'input_file', filename: 'a.pdf', file_data: '" + head + PDF + "'}");
        Stream.of("anthropic", "gemini")
                .forEach(name ->
                        assertThat(bridge.start(name).post(request).text()).isEqualTo("ok"));
        Api api = bridge.start("deepseek");
        assertThat(api.post(request).status()).isEqualTo(400);
        assertThat(api.asCodex().post(request).notices())
                .singleElement()
                .asString()
                .contains("input_file is left out");

        assertThat(claude.last().at("/messages/0/content/1"))
                .isEqualTo(json(
                        "{type: 'document', title: 'a.pdf', source: {type: 'base64', media_type: 'application/pdf', data: '"
                                + PDF + "'}}"));
        assertThat(gemini.last().at("/contents/0/parts/1"))
                .isEqualTo(json("{inlineData: {mimeType: 'application/pdf', data: '" + PDF + "'}}"));
        assertThat(chat.lastView().prompt()).contains("input_file was left out").doesNotContain(PDF);
        bridge.awaitLog("part:input_file");
    }

    @ParameterizedTest
    @ValueSource(strings = {"anthropic", "gemini"})
    void aPdfByAddressAndOneInAResultArePassedToo(String name) {
        Provider provider = bridge.provider(name);
        ObjectNode result = result("c", "").set("output", json("[{type: 'input_file', file_data: '" + PDF + "'}]"));
        ObjectNode request = withPart("{type: 'input_file', file_url: 'https://example.com/paper'}");
        request.withArrayProperty("input").add(call("c")).add(result);
        assertThat(bridge.start(name).post(request).text()).isEqualTo("ok");
        assertThat(provider.last().toString())
                .contains("https://example.com/paper", PDF)
                .doesNotContain("left out");
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini"})
    void aTextFileAFormatsDescriptionAndTheTimeReachEveryModel(String name) {
        Provider provider = bridge.provider(name);
        ObjectNode request = withPart("{type: 'input_file', filename: 'a.csv', file_data: 'data:text/csv;base64,eCx5'}")
                .set(
                        "text",
                        json(
                                "{format: {type: 'json_schema', name: 'n', description: 'A weather report', schema: {type: 'object', properties: {n: {type: 'integer', maximum: 4711}}}}}"));
        request.withArrayProperty("input").add(json("{type: 'current_time_reminder', current_time: 'noon'}"));
        bridge.start(name).post(request);
        assertThat(String.join("\n", provider.lastView().said)).contains("File a.csv:\nx,y", "noon");
        assertThat(provider.lastView().system).contains("A weather report");
        assertThat(provider.last().toString()).contains("4711");
    }

    @ParameterizedTest
    @CsvSource({
        "text/csv, UTF-8, false",
        "TEXT/CSV, UTF-8, true",
        "text/csv, UTF-16LE, true",
        "text/csv, UTF-16BE, true",
        "text/csv, UTF-32LE, true",
        "text/csv, UTF-32BE, true",
        "text/csv;charset=windows-1252, windows-1252, false",
        "text/csv; Charset=\"utf-16le\";header=present, UTF-16LE, false",
        "text/csv;charset=utf-8, UTF-16LE, true"
    })
    void aTextFileIsReadInTheEncodingThatItMarksOrDeclares(String type, Charset encoding, boolean isMarked) {
        Provider provider = bridge.provider("deepseek");
        bridge.start("deepseek")
                .post(withFile(type + ";base64", ((isMarked ? "\uFEFF" : "") + "café,5 €").getBytes(encoding)));
        assertThat(String.join("\n", provider.lastView().said)).endsWith("File a.csv:\ncafé,5 €");
    }

    @ParameterizedTest
    @CsvSource({
        "text/csv;base64, windows-1252, café",
        "text/csv;base64, UTF-16LE, tea",
        "text/csv;charset=none;base64, UTF-8, tea",
        "text/csv;charset=ascii;base64, UTF-8, café",
        "text/csv, UTF-8, tea"
    })
    void aTextFileWhoseEncodingWouldBeAGuessIsRefusedButNeverWedgesCodex(String type, Charset encoding, String text) {
        Provider provider = bridge.provider("deepseek");
        Api api = bridge.start("deepseek");
        ObjectNode request = withFile(type, text.getBytes(encoding));
        Answer answer = api.post(request);
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/error/message")).contains("input_file", "charset=");
        assertThat(api.asCodex().post(request).text()).isEqualTo("ok");
        assertThat(provider.lastView().prompt()).contains("input_file was left out");
    }

    private static ObjectNode withFile(String type, byte[] content) {
        return withPart(object("{type: 'input_file', filename: 'a.csv'}")
                .put("file_data", "data:" + type + "," + Base64.getEncoder().encodeToString(content))
                .toString());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "summary: [{type: 'summary_text', text: 'Because.'}]",
                "content: 'Because.', summary: [{type: 'summary_text', text: 'Short.'}]"
            })
    void aThoughtWithNoStateIsReplayedAsItsTextOrElseItsSummary(String fields) {
        Provider provider = bridge.provider("deepseek", "thinking = 'enabled'");
        bridge.start("deepseek")
                .post(request(
                        user("go"),
                        json("{type: 'reasoning', id: 'rs_1', " + fields + "}"),
                        call("c"),
                        result("c", "42")));
        assertThat(provider.last().findValuesAsText("reasoning_content")).containsExactly("Because.");
    }

    @ParameterizedTest
    @CsvSource({
        "mistral, /presence_penalty, 0.5",
        "gemini, /generationConfig/presencePenalty, 0.5",
        "xai, /presence_penalty, ''",
        "kimi, /presence_penalty, ''"
    })
    void aPenaltyIsCarriedWhereItIsTakenAndZeroIsNot(String name, String pointer, String sent) {
        Provider provider = bridge.provider(name);
        bridge.start(name).post(requestWith("{presence_penalty: 0.5, frequency_penalty: 0}"));
        assertThat(provider.last().at(pointer).asText()).isEqualTo(sent);
        assertThat(provider.last().toString()).doesNotContain("frequency");
    }

    @Test
    void aProgramHearsThatItsPenaltyIsRefused() {
        Provider provider =
                bridge.provider("gemini").always(view -> Move.error(400, "Penalty is not enabled for this model"));

        assertThat(bridge.start("gemini")
                        .post(requestWith("{presence_penalty: 1}"))
                        .at("/error/message"))
                .contains("Penalty is not enabled");
        assertThat(provider.seen).allMatch(seen -> seen.body().toString().contains("Penalty"));
    }

    @Test
    void theResponseHasEveryFieldThatOpenResponsesRequires() {
        bridge.provider("deepseek");
        Answer answer = bridge.start("deepseek")
                .post(
                        requestWith(
                                "{temperature: null, top_p: 0.5, reasoning: {effort: 'low'}, text: {verbosity: 'low'}, tools: [{type: 'function', name: 'f'}], prompt_cache_key: 'k'}"));
        ObjectNode response = (ObjectNode) answer.response();

        assertThat(answer.events().get(0).at("/response/completed_at").isNull()).isTrue();
        assertThat(response.get("completed_at").asLong())
                .isGreaterThanOrEqualTo(response.get("created_at").asLong());
        assertThat(response.<JsonNode>without(List.of("id", "created_at", "completed_at", "model", "output", "usage")))
                .isEqualTo(json("""
                {object: 'response', status: 'completed', error: null, incomplete_details: null, instructions: null,
                 previous_response_id: null, max_output_tokens: null, max_tool_calls: null, safety_identifier: null,
                 prompt_cache_key: 'k', reasoning: {effort: 'low', summary: null}, temperature: 1, top_p: 0.5,
                 presence_penalty: 0, frequency_penalty: 0, top_logprobs: 0, parallel_tool_calls: true, store: true,
                 background: false, service_tier: 'default', truncation: 'disabled', tool_choice: 'auto', metadata: {},
                 tools: [{type: 'function', name: 'f', description: null, parameters: null, strict: false}],
                 text: {verbosity: 'low', format: {type: 'text'}}}"""));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "deepseek | {choices: [{delta: {content: 'Half'}}]}",
                "openai | {type: 'response.output_text.delta', delta: 'Half'}"
            })
    void aBrokenStreamHasAnErrorEventForAllButCodex(String name, String delta) {
        bridge.provider(name).always(view -> Move.stream(sse(delta)));
        Api api = bridge.start(name);
        Answer answer = api.post(request());
        JsonNode error = answer.events().get(answer.events().size() - 2);

        assertThat(answer.types()).endsWith("error", "failed").containsOnlyOnce("error");
        assertThat(error.at("/error/type").asText()).isEqualTo("server_error");
        assertThat(error.at("/error/message").asText())
                .contains("truncated")
                .isEqualTo(error.get("message").asText());
        assertThat(api.asCodex().post(request()).types()).endsWith("failed").doesNotContain("error");
    }
}
