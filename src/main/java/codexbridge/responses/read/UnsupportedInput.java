package codexbridge.responses.read;

import codexbridge.base.Printable;
import codexbridge.json.Json;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Judges what a translated wire cannot carry. If a part of the conversation would go with it, the request is refused; anything
 * else is logged. Codex is never refused for its history, which it cannot change, and would send again with every turn. Its user gets the {@code notices}.
 */
record UnsupportedInput(Request request, InputPolicy policy, Consumer<String> skipped, Set<String> notices) {
    /** Fields that name a conversation or a prompt which only OpenAI has. */
    private static final List<String> STATE_ELSEWHERE = List.of("conversation", "prompt");

    /** Chat Completions' fields that would change the answer, each with what this API has for it. */
    private static final Map<String, String> OF_CHAT = Map.of(
            "messages",
            "input",
            "max_tokens",
            "max_output_tokens",
            "max_completion_tokens",
            "max_output_tokens",
            "response_format",
            "text.format",
            "functions",
            "tools",
            "reasoning_effort",
            "reasoning.effort");

    /** An item with nothing but these has nothing that was said or done. */
    private static final Set<String> LABELS = Set.of("type", "id", "status");

    /** What a search found is in the message after it, and the text of a setting is no speech. */
    private static final List<String> HARMLESS =
            List.of("web_search_call", "configuration_update", "mcp_list_tools", "reasoning_deadline");

    void ofRequest() {
        for (String field : STATE_ELSEWHERE) {
            if (request.body().hasNonNull(field)) {
                throw Failure.badRequest(field + " names something that is stored at OpenAI, and not here. Send its"
                        + " content as input or instructions, or continue with previous_response_id.");
            }
        }
        OF_CHAT.forEach((field, ours) -> {
            if (request.body().hasNonNull(field)) {
                throw Failure.badRequest(field + " belongs to Chat Completions, and this is the Responses API. Send "
                        + ours + " instead.");
            }
        });
        // A client that trims its own history may cut between a call and its result. A stored one is whole.
        if (!request.previousId().isEmpty() && !policy.mayOmit()) {
            requireCallsOfNewResults();
        }
    }

    void ofItem(JsonNode item, String type) {
        if (!HARMLESS.contains(type)
                && item.propertyStream()
                        .anyMatch(field -> !LABELS.contains(field.getKey())
                                && !field.getValue().isNull())) {
            refuse(
                    "an item of type " + type
                            + " cannot be given to this model. Send what it says as a message, or as a function_call with its output.");
            notices.add("an item of type " + Printable.of(type)
                    + " in this conversation cannot be given to this model, and is left out.");
        }
        skipped.accept("item:" + type);
    }

    void ofPart(String type, String why) {
        refuse("a part of type " + type + " cannot be carried: " + why
                + ". Send it as text or as a data URL that the model takes, or choose another model.");
        notices.add("an attachment of type " + Printable.of(type) + " is left out: " + why + ".");
        skipped.accept("part:" + type);
    }

    void ofSummary(String sealed) {
        if (!Envelope.hasSummary(sealed)) {
            refuse("a compaction item is damaged or was made by another server, and cannot be read here. Send the"
                    + " conversation that it stands for.");
            notices.add("another provider has compacted this conversation, and this model cannot read its summary.");
        }
    }

    private void requireCallsOfNewResults() {
        Set<String> calls = new HashSet<>();
        request.input().stream().filter(InputItem::isCall).forEach(call -> calls.add(call.text("call_id")));
        for (JsonNode item : request.body().path("input")) {
            if (InputItem.of(item).is(InputItem.Kind.CALL_OUTPUT)
                    && item.hasNonNull("call_id")
                    && !calls.contains(Json.string(item, "call_id"))) {
                refuse(
                        "a tool's output has a call_id that no call of this conversation has. Send the id of the call that it answers.");
            }
        }
    }

    private void refuse(String why) {
        if (!policy.mayOmit()) {
            throw Failure.badRequest(why);
        }
    }
}
