package codexbridge.wire.responses;

import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.refusal.ProviderErrors;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.ResponseEvents;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import codexbridge.wire.CallList;
import codexbridge.wire.FinishReasons;
import codexbridge.wire.ReplyParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a Responses server's reply, for Codex and for programs, relayed or translated. */
public final class ResponsesParser implements ReplyParser {
    /** The key of a thought's state, with the server's own item. Codex stores it, so it never changes. */
    static final String ITEM = "item";

    /** What becomes of the server's events. */
    public enum Form {
        /** They are passed on as they came. */
        UNTOUCHED,
        /** They are passed on once their items are whole. */
        WHOLE,
        /** They become text, thinking and calls, as any other wire's do. */
        NEUTRAL
    }

    private final Form form;
    private final Consumer<ReplyEvent> events;
    private final ItemAssembler assembler;
    private final CallList calls = new CallList();
    private final StringJoiner text = new StringJoiner("\n\n");
    private boolean textBegun;
    private boolean thoughtStreamed;
    private JsonNode response = Json.missing();

    public ResponsesParser(Form form, Model model, Consumer<ReplyEvent> events) {
        this.form = form;
        this.events = events;
        this.assembler = new ItemAssembler(model.mayNeedTranslation(), this::read);
    }

    @Override
    public boolean accept(JsonNode payload) {
        if (payload instanceof ObjectNode event && form == Form.UNTOUCHED) {
            read(event);
        } else if (payload instanceof ObjectNode event) {
            assembler.accept(event);
        }
        return !response.isMissingNode();
    }

    @Override
    public Ending end(boolean closed) {
        if (closed && response.isMissingNode()) {
            assembler.close();
        }
        if (response.isMissingNode()) {
            throw Failure.truncated();
        }
        if (form != Form.NEUTRAL) {
            // The server's last event tells the client of any other end.
            return new Ending(
                    ResponseEvents.isCutOff(response) ? Ending.Stop.OUTPUT_LIMIT : Ending.Stop.COMPLETE, "", List.of());
        }
        String reason = response.path("incomplete_details").path("reason").asText("incomplete");
        Ending.Stop stop = switch (Json.string(response, "status")) {
            case "completed" -> Ending.Stop.COMPLETE;
            case "incomplete" ->
                FinishReasons.stopOf(FinishReasons.meaningOf(reason), reason) == Ending.Stop.FILTERED
                        ? Ending.Stop.FILTERED
                        : Ending.Stop.OUTPUT_LIMIT;
            default -> throw ProviderErrors.ofEvent(response);
        };
        events.accept(new ReplyEvent.WholeText(text.toString()));
        return new Ending(stop, reason, calls.calls());
    }

    @Override
    public @Nullable Usage usage() {
        JsonNode usage = response.path("usage");
        return !usage.isObject()
                ? null
                : new Usage(
                        usage.path("input_tokens").asLong(),
                        usage.path("input_tokens_details").path("cached_tokens").asLong(),
                        usage.path("input_tokens_details")
                                .path("cache_write_tokens")
                                .asLong(),
                        usage.path("output_tokens").asLong(),
                        usage.path("output_tokens_details")
                                .path("reasoning_tokens")
                                .asLong());
    }

    private void read(ObjectNode event) {
        String type = Json.string(event, "type");
        if (ResponseEvents.isTerminal(type)) {
            response = Json.child(event, "response");
        } else if (ResponseEvents.isDocument(event)) {
            response = event;
        }
        if (type.equals("error")) {
            throw ProviderErrors.ofEvent(event);
        }
        ProviderErrors.rejectError(event);
        if (form == Form.NEUTRAL) {
            translate(type, event);
        } else {
            events.accept(new ReplyEvent.Verbatim(event));
        }
    }

    private void translate(String type, ObjectNode event) {
        String delta = Json.string(event, "delta");
        StreamedField field = StreamedField.of(event);
        if (field == StreamedField.TEXT) {
            textBegun |= !delta.isEmpty();
            events.accept(new ReplyEvent.Text(delta));
        } else if (field != null && !field.isOfACall()) {
            boolean nextPart = thoughtStreamed && type.equals("response.reasoning_summary_part.added");
            thoughtStreamed |= !delta.isEmpty();
            events.accept(new ReplyEvent.Thinking(nextPart ? "\n\n" : delta));
        } else if (type.equals(ResponseEvents.ITEM_ADDED)
                && textBegun
                && InputItem.of(event.path("item")).is(InputItem.Kind.ASSISTANT_MESSAGE)) {
            events.accept(new ReplyEvent.Text("\n\n"));
        } else if (type.equals(ResponseEvents.ITEM_DONE)) {
            finished(InputItem.of(event.path("item")));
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
