package codexbridge.wire.responses;

import codexbridge.json.Json;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.write.RelayWriter;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import codexbridge.wire.CallList;
import codexbridge.wire.FinishReasons;
import codexbridge.wire.ProviderErrors;
import codexbridge.wire.ReplyParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a Responses reply, once {@link WholeReply} has made it whole. */
final class PlainLift implements ReplyParser {
    /** The key of a thought's state, with the server's own item. Codex stores it, so it never changes. */
    static final String ITEM = "item";

    private final Consumer<ReplyEvent> events;
    private final WholeReply reply = new WholeReply(true, this::read);
    private final CallList calls = new CallList();
    private final StringJoiner text = new StringJoiner("\n\n");
    private boolean textBegun;
    private boolean thoughtStreamed;
    private JsonNode last = Json.missing();

    PlainLift(Consumer<ReplyEvent> events) {
        this.events = events;
    }

    @Override
    public boolean accept(JsonNode payload) {
        return reply.accept(payload);
    }

    @Override
    public Ending end(boolean closed) {
        if (closed) {
            reply.close();
        }
        JsonNode response = last.path("response");
        String reason = response.path("incomplete_details").path("reason").asText("incomplete");
        Ending.Stop stop = switch (Json.string(response, "status")) {
            case "completed" -> Ending.Stop.COMPLETE;
            case "incomplete" ->
                FinishReasons.stopOf(FinishReasons.meaningOf(reason), reason) == Ending.Stop.FILTERED
                        ? Ending.Stop.FILTERED
                        : Ending.Stop.OUTPUT_LIMIT;
            case "failed" -> throw ProviderErrors.ofEvent(response);
            default -> throw Failure.truncated();
        };
        events.accept(new ReplyEvent.WholeText(text.toString()));
        return new Ending(stop, reason, calls.calls());
    }

    @Override
    public @Nullable Usage usage() {
        return RelayWriter.usageIn(last);
    }

    private void read(ObjectNode event) {
        String type = Json.string(event, "type");
        String delta = Json.string(event, "delta");
        StreamedField field = StreamedField.of(event);
        if (field == StreamedField.TEXT) {
            textBegun |= !delta.isEmpty();
            events.accept(new ReplyEvent.Text(delta));
        } else if (field != null && !field.isOfACall()) {
            boolean nextPart = thoughtStreamed && type.equals("response.reasoning_summary_part.added");
            thoughtStreamed |= !delta.isEmpty();
            events.accept(new ReplyEvent.Thinking(nextPart ? "\n\n" : delta));
        } else if (type.equals(WholeReply.ITEM_ADDED)
                && textBegun
                && InputItem.of(event.path("item")).is(InputItem.Kind.ASSISTANT_MESSAGE)) {
            events.accept(new ReplyEvent.Text("\n\n"));
        } else if (type.equals(WholeReply.ITEM_DONE)) {
            finished(InputItem.of(event.path("item")));
        } else if (RelayWriter.isTerminal(type)) {
            last = event;
        } else if (type.equals("error")) {
            throw ProviderErrors.ofEvent(event);
        } else {
            ProviderErrors.rejectError(event);
        }
    }

    private void finished(InputItem item) {
        JsonNode json = item.json();
        if (item.isCall()) {
            calls.add(item.text("call_id"), item.text("name"), item.callInput());
        } else if (item.is(InputItem.Kind.REASONING)) {
            String thought = StreamedField.THOUGHT.textOf(json.path("content"));
            if (!thoughtStreamed) {
                events.accept(new ReplyEvent.Thinking(
                        thought.isEmpty() ? StreamedField.SUMMARY.textOf(json.path("summary")) : thought));
            }
            // An item with only a summary would be looked for in a store, and nothing is stored.
            if (!thought.isEmpty() || !item.text("encrypted_content").isEmpty()) {
                events.accept(new ReplyEvent.ThoughtState(Json.object(
                        ITEM,
                        Json.shallowCopy(json)
                                .retain("id", "summary", "content", "encrypted_content")
                                .removeNulls())));
            }
            events.accept(new ReplyEvent.ThoughtEnd());
            thoughtStreamed = false;
        } else if (item.is(InputItem.Kind.ASSISTANT_MESSAGE)
                && !StreamedField.TEXT.textOf(json.path("content")).isEmpty()) {
            text.add(StreamedField.TEXT.textOf(json.path("content")));
        }
    }
}
