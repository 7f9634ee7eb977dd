package codexbridge.responses.read;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Judges what a translated wire cannot carry. If a part of the conversation would go with it, the request is refused; anything
 * else is logged. Codex is never refused for its history, which it cannot change, and would send again with every turn.
 */
record UnsupportedInput(Request request, InputPolicy policy, Consumer<String> skipped) {
    /** Fields that name a conversation or a prompt which only OpenAI has. */
    private static final List<String> STATE_ELSEWHERE = List.of("conversation", "prompt");

    /** An item with one of these has something that was said or done. */
    private static final List<String> SUBSTANCE = Lists.words("""
            call_id content text output outputs arguments result queries code approve action""");

    /** What a search found is in the message after it, and the text of a setting is no speech. */
    private static final List<String> HARMLESS = List.of("web_search_call", "configuration_update");

    void ofRequest() {
        for (String field : STATE_ELSEWHERE) {
            if (request.body().hasNonNull(field)) {
                throw Failure.badRequest(field + " names something that is stored at OpenAI, and not here. Send its"
                        + " content as input or instructions, or continue with previous_response_id.");
            }
        }
        // A client that trims its own history may cut between a call and its result. A stored one is whole.
        if (!request.previousId().isEmpty() && !policy.mayOmit()) {
            requireCallsOfNewResults();
        }
    }

    void ofItem(JsonNode item, String type) {
        if (!HARMLESS.contains(type) && SUBSTANCE.stream().anyMatch(item::hasNonNull)) {
            refuse("an item of type " + type + " cannot be given to this model. Send what it says as a message, or as a"
                    + " function_call with its output.");
        }
        skipped.accept("item:" + type);
    }

    void ofPart(JsonNode part, String type) {
        if (part.hasNonNull("file_id")) {
            refuse("file_id names a file that is stored at OpenAI, and not here. Send the file as a data URL.");
        }
        skipped.accept("part:" + type);
    }

    void ofUnreadableText() {
        refuse("an input_file cannot be read as text. Send it in Base64, as UTF-8 or with its encoding named, as in"
                + " data:text/csv;charset=windows-1252;base64,...");
    }

    void ofSummary(String sealed) {
        if (!Envelope.hasSummary(sealed)) {
            refuse("a compaction item is damaged or was made by another server, and cannot be read here. Send the"
                    + " conversation that it stands for.");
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
