package codexbridge.turn;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** What a provider says while it is still answering. Calls are not among these: they come with the {@link Ending}. */
public sealed interface ReplyEvent {
    /** {@code logprobs} is an array in OpenAI's shape, or a missing node. */
    record Text(String delta, JsonNode logprobs) implements ReplyEvent {
        public Text(String delta) {
            this(delta, Json.missing());
        }
    }

    record Thinking(String delta) implements ReplyEvent {}

    /** Adds to the state that comes back with the current thought, which it begins if none is open. */
    record ThoughtState(ObjectNode state) implements ReplyEvent {}

    /** All the text so far turns out to have been a thought, and then {@code text}. */
    record TextWasThought(String thought, ObjectNode state, String text) implements ReplyEvent {}

    /** The answer as the provider has finished it, which outranks the deltas. */
    record WholeText(String text) implements ReplyEvent {}

    /** Later thinking is another thought, with a state of its own. */
    record ThoughtEnd() implements ReplyEvent {}

    /** One of a Responses server's own events, whose ids, phases, encrypted reasoning and hosted calls are to arrive unchanged. */
    record Verbatim(ObjectNode event) implements ReplyEvent {}
}
