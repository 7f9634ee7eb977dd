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
import codexbridge.wire.TokenLimits;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a Responses server's reply, for Codex and for programs, relayed or translated. */
public final class ResponsesParser implements ReplyParser {
    /** The key of a thought's state, with the server's own item. Codex stores it, so it never changes. */
    static final String ITEM = "item";

    private static final Set<String> LAST_EVENTS = Set.of(
            "response.completed", "response.done", "response.incomplete", "response.failed", "response.cancelled");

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
    private final FinishReasons reasons;
    private final TokenLimits limits;
    private final boolean isCodexsOwnServer;
    private final Consumer<ReplyEvent> events;
    private final ItemAssembler assembler;
    private final CallList calls = new CallList();
    private final StringJoiner text = new StringJoiner("\n\n");
    private boolean textBegun;
    private boolean thoughtStreamed;
    private JsonNode response = Json.missing();

    private @Nullable Usage usage;
    private boolean hasOutput;
    private int callsPassed;

    /** A last event is made to say that the answer was cut, if its counts reach the {@code limits}. */
    public ResponsesParser(Form form, Model model, TokenLimits limits, Consumer<ReplyEvent> events) {
        this.reasons = new FinishReasons(model);
        this.limits = limits;
        this.isCodexsOwnServer = !model.mayNeedTranslation();
        this.form = form;
        this.events = events;
        this.assembler = new ItemAssembler(model.mayNeedTranslation(), this::read);
    }

    @Override
    public boolean accept(JsonNode payload) {
        if (payload instanceof ObjectNode event) {
            JsonNode told = event.has("response") ? event.path("response") : event;
            usage = told.hasNonNull("usage") ? ReportedUsage.of(told.path("usage")) : usage;
            hasOutput = hasOutput
                    || event.has("delta")
                    || !told.path("output").isEmpty()
                    || Json.string(event, "type").equals(ResponseEvents.ITEM_DONE);
            correctStatus(event);
            if (form == Form.UNTOUCHED) {
                read(event);
            } else {
                assembler.accept(event);
            }
        }
        return isFinished();
    }

    @Override
    public boolean isFinished() {
        return !response.isMissingNode();
    }

    @Override
    public boolean hasOutput() {
        return hasOutput || (usage != null && usage.output() > 0);
    }

    @Override
    public Ending end(boolean closed) {
        if (!isFinished()) {
            throw Failure.truncated();
        }
        String status = Json.string(response, "status");
        String reason = response.path("incomplete_details").path("reason").asText(status);
        if (form != Form.NEUTRAL) {
            // The server's last event tells the client of any other end.
            return new Ending(
                    ResponseEvents.isCutOff(response)
                            ? Ending.Stop.OUTPUT_LIMIT
                            : reason.equals("content_filter") && !isCodexsOwnServer
                                    ? Ending.Stop.FILTERED
                                    : Ending.Stop.COMPLETE,
                    reason,
                    List.of());
        }
        if (status.equals("failed")) {
            throw ProviderErrors.ofEvent(response);
        }
        Ending.Stop stop = reasons.stopOf(reason, "");
        events.accept(new ReplyEvent.WholeText(text.toString()));
        return new Ending(stop, reason, calls.calls());
    }

    @Override
    public @Nullable Usage usage() {
        return usage;
    }

    /** Servers say "completed" of an answer that has failed or was cut, in the event or in its response. */
    private void correctStatus(ObjectNode event) {
        boolean isDocument = ResponseEvents.isDocument(event);
        String type = Json.string(event, "type");
        if (!isDocument && !LAST_EVENTS.contains(type)) {
            return;
        }
        ObjectNode ended = isDocument ? event : Json.child(event, "response");
        String stated = Json.string(ended, "status");
        String status =
                !isDocument && stated.matches("|in_progress|completed") ? type.replace("response.", "") : stated;
        if (ended.path("error").size() > 0) {
            status = "failed";
        } else if (!status.matches("failed|incomplete")) {
            boolean whole = status.matches("|done") || reasons.stopOf(status, "") == Ending.Stop.COMPLETE;
            if (!whole || limits.areReachedBy(usage)) {
                Json.child(ended, "incomplete_details").put("reason", "max_output_tokens");
            }
            status = Json.string(ended.path("incomplete_details"), "reason").isEmpty() ? "completed" : "incomplete";
        }
        if (form != Form.UNTOUCHED || !status.equals("completed")) {
            ended.put("status", status);
        }
        if (!isDocument) {
            event.put("type", "response." + status);
        }
    }

    private void read(ObjectNode event) {
        String type = Json.string(event, "type");
        if (ResponseEvents.isTerminal(type)) {
            response = Json.child(event, "response");
        } else if (ResponseEvents.isDocument(event)) {
            response = event;
        }
        ProviderErrors.rejectError(event);
        if (type.equals(ResponseEvents.ITEM_DONE)
                && InputItem.of(event.path("item")).isCall()) {
            CallList.requireRoom(callsPassed++);
        }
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
