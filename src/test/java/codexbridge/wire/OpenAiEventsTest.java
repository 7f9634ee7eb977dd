package codexbridge.wire;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What Codex gets from OpenAI's own server is what that server sent, event for event. */
class OpenAiEventsTest {
    private static final String RESPONSE =
            "id: 'resp_1', object: 'response', model: 'gpt-5.5', service_tier: 'priority'";
    private static final String USAGE = """
            usage: {input_tokens: 90, input_tokens_details: {cached_tokens: 64}, output_tokens: 10,
              output_tokens_details: {reasoning_tokens: 4}, total_tokens: 100}""";
    private static final String THOUGHT =
            "{type: 'reasoning', id: 'rs_1', summary: [{type: 'summary_text', text: 'Plan'}], encrypted_content: 'gAAAA'}";
    private static final String SEARCH =
            "{type: 'web_search_call', id: 'ws_1', status: 'completed', action: {type: 'search', query: 'q'}}";
    private static final String PART =
            "{type: 'output_text', text: 'See this', annotations: [{type: 'url_citation', url: 'https://example.com'}], logprobs: []}";
    private static final String CALL =
            "{type: 'function_call', id: 'fc_1', call_id: 'c1', name: 'f', status: 'completed', arguments: '{\"a\": 1}'}";
    private static final String SUMMARY = "{type: 'compaction', id: 'cmp_1', encrypted_content: 'gBBBB'}";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final List<ObjectNode> sent = new ArrayList<>();
    private final ArrayNode output = list();

    @BeforeEach
    void begin() {
        event("created", "response: {" + RESPONSE + ", status: 'in_progress', output: []}");
        event("in_progress", "response: {" + RESPONSE + ", status: 'in_progress', output: []}");
    }

    @Test
    void thinkingAHostedSearchCommentaryAndACall() {
        think();
        added("{type: 'web_search_call', id: 'ws_1', status: 'in_progress'}");
        about("web_search_call.searching", "item_id: 'ws_1'");
        done(SEARCH);
        say("commentary", "completed");
        added("{type: 'function_call', id: 'fc_1', call_id: 'c1', name: 'f', status: 'in_progress', arguments: ''}");
        about("function_call_arguments.delta", "item_id: 'fc_1', delta: '{\"a\": 1}', obfuscation: 'xy'");
        about("function_call_arguments.done", "item_id: 'fc_1', arguments: '{\"a\": 1}'");
        done(CALL);
        end("completed", USAGE);

        assertArrivesUnchanged(request());
    }

    @Test
    void anAnswerWithEventsThatAreNotKnown() {
        event("metadata", "metadata: {note: 'new'}");
        say("final_answer", "completed");
        end("completed", USAGE + ", end_turn: true");

        assertArrivesUnchanged(request());
    }

    @Test
    void thinkingAloneWhenTheTurnGoesOn() {
        think();
        end("completed", USAGE + ", end_turn: false");

        assertArrivesUnchanged(request());
    }

    @Test
    void anAnswerThatWasFiltered() {
        say("final_answer", "incomplete");
        end("incomplete", USAGE + ", incomplete_details: {reason: 'content_filter'}");

        assertArrivesUnchanged(request());
    }

    @Test
    void aFailureAfterSomeText() {
        say("commentary", "completed");
        end("failed", "error: {code: 'server_error', message: 'It broke.'}");

        assertArrivesUnchanged(request());
    }

    @Test
    void itsOwnCompaction() {
        added(SUMMARY);
        done(SUMMARY);
        end("completed", USAGE);

        assertArrivesUnchanged(request(user("go"), json("{type: 'compaction_trigger'}")));
    }

    private void assertArrivesUnchanged(ObjectNode request) {
        Provider openai = bridge.provider("openai")
                .then(Move.stream(sse(sent.stream().map(JsonNode::toString).toArray(String[]::new))));

        Answer answer = bridge.start("openai").asCodex().post(request);

        assertThat(answer.events())
                .containsExactlyElementsOf(
                        sent.stream().map(event -> json(event.toString())).toList());
        assertThat(openai.seen).hasSize(1);
    }

    private void think() {
        String part = "item_id: 'rs_1', summary_index: 0, ";
        added("{type: 'reasoning', id: 'rs_1', summary: []}");
        about("reasoning_summary_part.added", part + "part: {type: 'summary_text', text: ''}");
        about("reasoning_summary_text.delta", part + "delta: 'Plan'");
        about("reasoning_summary_text.done", part + "text: 'Plan'");
        about("reasoning_summary_part.done", part + "part: {type: 'summary_text', text: 'Plan'}");
        done(THOUGHT);
    }

    private void say(String phase, String status) {
        String message = "type: 'message', id: 'msg_1', role: 'assistant', phase: '" + phase + "', ";
        String part = "item_id: 'msg_1', content_index: 0, ";
        added("{" + message + "status: 'in_progress', content: []}");
        about("content_part.added", part + "part: {type: 'output_text', text: '', annotations: []}");
        about("output_text.delta", part + "delta: 'See ', logprobs: []");
        about("output_text.delta", part + "delta: 'this', logprobs: []");
        about("output_text.annotation.added", part + "annotation: {type: 'url_citation', url: 'https://example.com'}");
        about("output_text.done", part + "text: 'See this'");
        about("content_part.done", part + "part: " + PART);
        done("{" + message + "status: '" + status + "', content: [" + PART + "]}");
    }

    private void added(String item) {
        about("output_item.added", "item: " + item);
    }

    private void done(String item) {
        about("output_item.done", "item: " + item);
        output.add(json(item));
    }

    private void end(String status, String fields) {
        event(status, "response: {" + RESPONSE + ", status: '" + status + "', output: " + output + ", " + fields + "}");
    }

    private void about(String type, String fields) {
        event(type, "output_index: " + output.size() + ", " + fields);
    }

    private void event(String type, String fields) {
        sent.add(object("{" + fields + "}").put("type", "response." + type).put("sequence_number", sent.size()));
    }
}
