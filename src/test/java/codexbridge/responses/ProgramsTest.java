package codexbridge.responses;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A program gets what it asked for, or an error that names the cause. */
class ProgramsTest {
    private static final String FORMAT =
            "{text: {format: {type: 'json_schema', name: 'n', strict: true, schema: {type: 'object', required: ['n'], properties: {n: {type: 'integer'}}}}}}";

    /** In each, # stands for a mark that must reach the provider. */
    private static final List<String> ITEMS = List.of(
            "[{role: 'user', content: '#'}]",
            "[{role: 'developer', content: [{type: 'input_text', text: '#'}]}]",
            "[{role: 'user', content: [{type: 'text', text: {value: '#'}}]}]",
            "[{role: 'user', content: [{type: 'input_image', image_url: 'data:image/png;base64,#'}]}]",
            "[{role: 'user', content: [{type: 'input_image', image_url: 'data:image/bmp;base64,#'}]}]",
            "[{role: 'user', content: [{type: 'input_image', file_id: '#'}]}]",
            "[{role: 'user', content: [{type: 'input_file', filename: 'a.pdf', file_data: 'data:application/pdf;base64,JVBERi#'}]}]",
            "[{role: 'user', content: [{type: 'input_file', filename: 'a.zip', file_data: 'data:application/zip;base64,#'}]}]",
            "[{role: 'user', content: [{type: 'input_audio', input_audio: {data: '#', format: 'wav'}}]}]",
            "[{role: 'assistant', content: null, tool_calls: [{id: 'c#', type: 'function', function: {name: 'f', arguments: '{\"a\":\"#\"}'}}]}, {role: 'tool', tool_call_id: 'c#', content: 'r'}]",
            "[{type: 'function_call', call_id: 'd', name: 'f', arguments: '{}'}, {type: 'function_call_output', call_id: 'd', output: [{type: 'input_image', image_url: 'data:image/png;base64,#'}]}]",
            "[{type: 'novel_item', data: '#'}]");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @ValueSource(strings = {"custom", "deepseek", "anthropic", "gemini", "openai"})
    void eachPartOfARequestReachesTheProviderOrTheProgramGetsAnError(String wire) {
        Provider provider = bridge.provider(wire, wire.equals("deepseek") ? "models.'*'.vision = false" : "");
        Api api = bridge.start(wire);
        Random random = new Random(4);
        Set<Integer> statuses = new HashSet<>();
        for (int round = 0; round < 150; round++) {
            ObjectNode request = request();
            List<String> marks = IntStream.rangeClosed(0, random.nextInt(3))
                    .mapToObj(i -> "MARK" + i + "x")
                    .toList();
            marks.forEach(mark -> json(ITEMS.get(random.nextInt(ITEMS.size())).replace("#", mark))
                    .forEach(request.withArrayProperty("input")::add));
            AtomicInteger refusals = new AtomicInteger(random.nextInt(4) == 0 ? 2 : 0);
            provider.always(
                    view -> refusals.getAndDecrement() > 0 ? Move.error(400, "too many images") : Move.say("ok"));

            Answer answer = api.post(request);

            statuses.add(answer.status());
            if (answer.status() == 200) {
                assertThat(provider.last().toString()).as("%s", request).contains(marks);
            } else {
                assertThat(answer.at("/error/message")).isNotEmpty();
            }
        }
        assertThat(statuses).containsExactlyInAnyOrder(200, 400);
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "plain"})
    void anAnswerThatBreaksTheSchemaOrTheToolChoiceIsAnErrorThatIsNotRetried(String wire) {
        Provider provider = bridge.provider(wire);
        Api api = bridge.start(wire);
        for (String fields :
                List.of(FORMAT, "{tool_choice: {type: 'function', name: 'f'}}", "{tool_choice: 'required'}")) {
            provider.seen.clear();
            Answer answer = api.post(requestWith(fields).put("stream", false));

            assertThat(answer.status() + " " + answer.at("/error/code")).isEqualTo("502 request_not_followed");
            assertThat(answer.headers().firstValue("x-should-retry")).contains("false");
            assertThat(provider.seen).hasSize(1);
            assertThat(api.post(requestWith(fields)).types()).endsWith("error", "failed");
        }
        provider.then(Move.say("{\"n\": 1}"), Move.calling("f", "{}"));
        assertThat(api.post(requestWith(FORMAT)).text()).isEqualTo("{\"n\": 1}");
        assertThat(api.post(requestWith(FORMAT).put("tool_choice", "required")).at("/status"))
                .isEqualTo("completed");
    }

    @Test
    void aFenceRoundJsonIsInNoDelta() {
        bridge.provider("deepseek").then(Move.say("```json\n{\"n\": 1}\n```"));

        Answer answer = bridge.start("deepseek").post(requestWith(FORMAT));

        assertThat(String.join("", each(answer.events(), "/delta")))
                .isEqualTo(answer.text())
                .isEqualTo("{\"n\": 1}");
    }

    @Test
    void aSchemasReferenceIsNeverFollowedOutOfIt() {
        Provider provider = bridge.provider("deepseek").always(view -> Move.say("{}"));
        Path file = bridge.folder.write("schema.json", "{\"type\": \"string\"}");
        Api api = bridge.start("deepseek");

        for (String address :
                List.of(provider.url() + "/schema.json", file.toUri().toString())) {
            assertThat(api.post(requestWith(
                                    "{text: {format: {type: 'json_schema', schema: {'$ref': '" + address + "'}}}}"))
                            .at("/status"))
                    .isEqualTo("completed");
        }
        assertThat(provider.fetched).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '´', textBlock = """
            deepseek  ¦ {tools: [{type: 'web_search'}], tool_choice: {type: 'web_search'}} ¦ forces a tool of type web_search
            deepseek  ¦ {tools: [{type: 'web_search'}], tool_choice: 'required'}           ¦ offered no function
            deepseek  ¦ {max_tokens: 5}                                                    ¦ Send max_output_tokens
            chatgpt   ¦ {max_output_tokens: 200}                                           ¦ takes no max_output_tokens
            xai       ¦ {stop: ['END']}                                                    ¦ takes no stop
            anthropic ¦ {model: 'claude-haiku-4-5', max_output_tokens: 200, reasoning: {effort: 'high'}} ¦ Raise max_output_tokens
            """)
    void whatCannotBeHadIsRefusedBeforeItIsPaidFor(String wire, String fields, String words) {
        Provider provider = bridge.provider(wire);

        Answer answer = bridge.start(wire).post(requestWith(fields));

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.at("/error/message")).contains(words);
        assertThat(provider.seen).isEmpty();
    }

    @Test
    void aLimitCoversClaudesThinking() {
        Provider claude = bridge.provider("anthropic");

        bridge.start("anthropic")
                .post(requestWith("{model: 'claude-haiku-4-5', max_output_tokens: 1500, reasoning: {effort: 'high'}}"));

        assertThat(List.of(
                        claude.last().at("/max_tokens").asInt(),
                        claude.last().at("/thinking/budget_tokens").asInt()))
                .containsExactly(1500, 1024);
        assertThat(claude.refusals).isEmpty();
    }

    @Test
    void aPictureInAnAnswerIsAnError() {
        bridge.provider("gemini")
                .then(
                        Move.stream(
                                sse(
                                        "{candidates: [{content: {parts: [{inlineData: {mimeType: 'image/png', data: 'QUJD'}}]}, finishReason: 'STOP'}]}")));

        assertThat(bridge.start("gemini").post(request().put("stream", false)).at("/error/message"))
                .contains("answered with a picture");
    }
}
