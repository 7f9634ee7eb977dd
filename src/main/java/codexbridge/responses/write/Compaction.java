package codexbridge.responses.write;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.SummaryGaps;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;

/**
 * Serves {@code /responses/compact} by a response to a {@code compaction_trigger}: it stands between that response and the
 * client, who gets its own messages and then the summary.
 *
 * @param request with its whole conversation
 */
public record Compaction(Request request, Recipient client) implements Recipient {
    public Compaction {
        if (request.model().isEmpty()) {
            throw Failure.badRequest("model must name the model that is to write the summary.");
        }
        if (request.input().isEmpty()) {
            throw Failure.badRequest("there is nothing to compact. Send the conversation as input.");
        }
    }

    /** The request for the summary. */
    public ObjectNode trigger() {
        ObjectNode body = Json.shallowCopy(request.body());
        body.put("stream", false).put("store", false).remove(List.of("previous_response_id", "generate"));
        return body.set("input", request.inputJson().add(Json.typed("compaction_trigger")));
    }

    @Override
    public void answer(int status, ObjectNode response) throws IOException {
        List<JsonNode> summary = response.path("output")
                .valueStream()
                .filter(item -> InputItem.of(item).is(InputItem.Kind.COMPACTION))
                .toList();
        if (status != 200) {
            client.answer(status, response);
        } else if (summary.isEmpty() || !Json.string(response, "status").equals("completed")) {
            Failure failure = new Failure(
                    Failure.Kind.PROVIDER_FAULT,
                    "the provider did not write a whole summary. Keep the conversation, and try again or with another model.");
            new FailureView(failure).answer(client);
        } else {
            client.answer(200, compacted(response, summary));
        }
    }

    private ObjectNode compacted(ObjectNode response, List<JsonNode> summary) {
        ObjectNode compacted = Json.object()
                .put("id", Json.string(response, "id"))
                .put("object", "response.compaction")
                .put("created_at", response.path("created_at").asLong());
        ArrayNode output = compacted.putArray("output");
        request.input().stream().filter(InputItem::isPrompt).forEach(item -> output.add(asOutput(item.json())));
        // What the summary lacks is said in a message beside it.
        response.path("output")
                .valueStream()
                .map(item -> Json.string(item.path("content").path(0), "text"))
                .filter(SummaryGaps::isOne)
                .forEach(gaps ->
                        output.add(asOutput(InputItem.message("developer", gaps).json())));
        output.addAll(summary);
        return compacted.set(
                "usage", response.hasNonNull("usage") ? response.get("usage") : ResponseJson.usage(Usage.NONE));
    }

    private static ObjectNode asOutput(JsonNode message) {
        JsonNode content = message.path("content");
        return Json.typed("message")
                .put("id", Ids.fresh("msg"))
                .put("status", "completed")
                .put("role", message.path("role").asText("user"))
                .set(
                        "content",
                        content.isTextual() ? Json.array().add(Json.typed("input_text", "text", content)) : content);
    }

    @Override
    public void send(String type, byte[] event) throws IOException {
        client.send(type, event);
    }

    @Override
    public void header(String name, String value) {
        client.header(name, value);
    }

    @Override
    public boolean isGone() {
        return client.isGone();
    }
}
