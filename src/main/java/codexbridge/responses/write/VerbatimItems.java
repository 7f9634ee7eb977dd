package codexbridge.responses.write;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.ResponseEvents;
import codexbridge.turn.Ending;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A Responses server's own items in a reply to Codex. Calls are mended as they finish, and a summary waits until it is whole. */
final class VerbatimItems {
    private final EventStream stream;
    private final RelayWriter relay;
    private final ReplyReview review;
    private final boolean summarising;
    private final List<ObjectNode> held = new ArrayList<>();
    private final Set<List<String>> calls = new HashSet<>();
    private final StringBuilder text = new StringBuilder();
    private String thought = "";
    private boolean hasCalls;
    private boolean hasCompaction;
    private boolean mended;
    private JsonNode last = Json.missing();

    VerbatimItems(EventStream stream, ReplyReview review) {
        this.stream = stream;
        this.relay = new RelayWriter(stream);
        this.review = review;
        this.summarising = stream.request().isCompaction();
    }

    void accept(ObjectNode event) {
        String type = Json.string(event, "type");
        last = ResponseEvents.isTerminal(type) ? event : last;
        if (type.equals(ResponseEvents.ITEM_DONE) && event.path("item") instanceof ObjectNode item) {
            finished(InputItem.of(item), event);
        } else if (!summarising || event.has("response")) {
            relay.relay(event);
        }
    }

    String text() {
        return text.toString();
    }

    String thought() {
        return thought;
    }

    boolean hasCalls() {
        return hasCalls;
    }

    boolean hasEnded() {
        return !last.isMissingNode();
    }

    /** Whether the reply can be no dud, since it has failed, goes on by itself, or is a summary that only its server reads. */
    boolean needsNoReview() {
        JsonNode response = last.path("response");
        return hasEnded()
                && (hasCompaction
                        || !(isCompleted() || ResponseEvents.isCutOff(response))
                        || !response.path("end_turn").asBoolean(true));
    }

    Outcome finish(Ending ending, @Nullable Usage usage) {
        if (isCompleted()) {
            held.forEach(item -> relay.replayItem(withText(item, review::withGaps)));
            mended |= summarising && !review.summaryGaps().isEmpty();
        }
        Outcome.Answered answer = relay.finish(ending, usage);
        if (mended) {
            answer.response().set("output", stream.output().items());
        }
        return answer;
    }

    private boolean isCompleted() {
        return Json.string(last, "type").equals("response.completed");
    }

    private void finished(InputItem item, ObjectNode event) {
        if (item.isCall() && !calls.add(List.of(item.text("call_id"), item.text("name"), item.callInput()))) {
            review.mended("call-sent-twice");
            mended = true;
            return;
        }
        ObjectNode written = (ObjectNode) item.json();
        ObjectNode kept = item.isCall() ? review.restore(written) : withText(written, review::unfenced);
        note(item.with(kept));
        mended |= !kept.equals(written);
        if (summarising) {
            held.add(kept);
        } else {
            relay.relay(event.set("item", kept));
        }
    }

    private void note(InputItem item) {
        JsonNode json = item.json();
        switch (item.kind()) {
            case ASSISTANT_MESSAGE, USER_MESSAGE, INSTRUCTION, TOOL_MESSAGE, UNKNOWN_ROLE ->
                text.append(textOf(json.path("content")));
            case REASONING -> thought = textOf(json.path("summary")) + textOf(json.path("content"));
            // The provider's own search is no answer, and Codex would not go on after it.
            case WEB_SEARCH_CALL -> {}
            case COMPACTION -> hasCompaction = true;
            default -> hasCalls = true;
        }
    }

    private static String textOf(JsonNode parts) {
        return parts.valueStream()
                .map(part -> Json.firstString(part, "text", "refusal"))
                .collect(joining());
    }

    /** A message with its text changed; any other item as it is. */
    private static ObjectNode withText(ObjectNode item, UnaryOperator<String> change) {
        String text = InputItem.of(item).is(InputItem.Kind.ASSISTANT_MESSAGE) ? textOf(item.path("content")) : "";
        String changed = text.isEmpty() ? text : change.apply(text);
        return changed.equals(text)
                ? item
                : Json.shallowCopy(item)
                        .set(
                                "content",
                                Json.array()
                                        .add(Json.typed("output_text", "annotations", Json.array())
                                                .put("text", changed)));
    }
}
