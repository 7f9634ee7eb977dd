package codexbridge.testing;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.result;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.stream.Stream;

/** What the adapter answered: an event stream or one document. */
public record Answer(int status, HttpHeaders headers, String body) {
    public List<JsonNode> events() {
        return body.lines()
                .filter(line -> line.startsWith("data: {"))
                .map(line -> parse(line.substring(6)))
                .toList();
    }

    /** The event types without their prefix, and without heartbeats. */
    public List<String> types() {
        return each(events(), "/type").stream()
                .map(type -> type.replace("response.", ""))
                .filter(type -> !type.equals("in_progress"))
                .toList();
    }

    /** The finished response, or the error document. */
    public JsonNode response() {
        List<JsonNode> events = events();
        return events.isEmpty() ? parse(body) : events.get(events.size() - 1).path("response");
    }

    public String at(String pointer) {
        return response().at(pointer).asText();
    }

    public List<JsonNode> items(String type) {
        return response()
                .path("output")
                .valueStream()
                .filter(item -> item.path("type").asText().equals(type))
                .toList();
    }

    public String text() {
        return String.join("", each(messages(false), "/content/0/text"));
    }

    /** What the adapter itself told Codex's user. */
    public List<String> notices() {
        return each(messages(true), "/content/0/text");
    }

    private List<JsonNode> messages(boolean ours) {
        return items("message").stream()
                .filter(item -> item.path("phase").asText().equals("partial_answer") == ours)
                .toList();
    }

    public String thinking() {
        return String.join("", each(items("reasoning"), "/content/0/text"))
                + String.join("", each(items("reasoning"), "/summary/0/text"));
    }

    /** Input, cached, output, reasoning and total tokens. */
    public List<Integer> usage() {
        return Stream.of(
                        "input_tokens",
                        "input_tokens_details/cached_tokens",
                        "output_tokens",
                        "output_tokens_details/reasoning_tokens",
                        "total_tokens")
                .map(count -> response().at("/usage/" + count).asInt(-1))
                .toList();
    }

    /** {@code request} continued with this answer's output, a result for each call, and then {@code more}. */
    public ObjectNode replayedAfter(ObjectNode request, JsonNode... more) {
        ObjectNode next = request.deepCopy();
        ArrayNode input = next.withArrayProperty("input");
        response().path("output").forEach(input::add);
        for (JsonNode item : response().path("output")) {
            if (item.has("call_id")) {
                input.add(result(item.get("call_id").asText(), "done")
                        .put("type", item.get("type").asText() + "_output"));
            }
        }
        input.addAll(List.of(more));
        return next;
    }
}
