package codexbridge.responses.write;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.turn.Ending;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a reply as output items, one open at a time, and looks it over. Text and thinking go out at once, and calls last. Codex
 * takes only the last message for the answer, so for it a thought amid the text waits. A summary waits until it is whole.
 */
public final class ReplyWriter implements ResponseWriter {
    private static final Pattern FENCE = Pattern.compile("\\s*+`");

    private final EventStream stream;
    private final Request request;
    private final ReplyReview review;
    private final ReasoningWriter thoughts;
    private final VerbatimItems verbatim;
    private final boolean lean;
    private final boolean summarising;
    private final StringBuilder answer = new StringBuilder();
    private @Nullable OutputItem message;

    /** {@code provider} and {@code model} are those that the reply comes from, and go on its envelopes. */
    public ReplyWriter(EventStream stream, ReplyReview review, String provider, String model) {
        this.stream = stream;
        this.request = stream.request();
        this.review = review;
        this.thoughts = new ReasoningWriter(stream, provider, model);
        this.verbatim = new VerbatimItems(stream, review);
        this.lean = stream.style() == ReplyStyle.CODEX;
        this.summarising = request.isCompaction();
    }

    @Override
    public void accept(ReplyEvent event) {
        if (event instanceof ReplyEvent.Text text) {
            say(text.delta(), text.logprobs());
        } else if (event instanceof ReplyEvent.Thinking more && !more.delta().isEmpty()) {
            think(more.delta(), Json.missing());
        } else if (event instanceof ReplyEvent.ThoughtState added) {
            think("", added.state());
        } else if (event instanceof ReplyEvent.WholeText whole && !whole.text().contentEquals(answer)) {
            say(
                    whole.text().startsWith(answer.toString())
                            ? whole.text().substring(answer.length())
                            : message == null ? whole.text() : "",
                    Json.missing());
            replaceText(whole.text());
        } else if (event instanceof ReplyEvent.Verbatim own) {
            verbatim.accept(own.event());
        } else if (event instanceof ReplyEvent.ThoughtEnd) {
            thoughts.end();
        } else if (event instanceof ReplyEvent.TextWasThought split
                && stream.style().insistsOnAnswer(request)) {
            replaceText(split.text());
            think(split.thought(), split.state());
            review.mended("think-tag");
        }
    }

    @Override
    public Outcome finish(Ending ending, @Nullable Usage usage) {
        String refusal = "the provider blocked this answer (" + ending.reason() + ")";
        // Codex drops refusal parts, and would ask again.
        if (ending.stop() == Ending.Stop.FILTERED && stream.style().insistsOnAnswer(request)) {
            return new Outcome.Refused(Failure.badRequest(refusal));
        }
        if (isHeldBack()) {
            replaceText(review.unfenced(answer.toString()));
            show(answer.toString(), Json.missing());
        }
        ReplyReview.Finding finding = verbatim.needsNoReview()
                ? null
                : review.find(
                        answer + verbatim.text(),
                        thoughts.latest() + verbatim.thought(),
                        !ending.calls().isEmpty() || verbatim.hasCalls(),
                        ending);
        if (finding != null && review.rejects(finding)) {
            // A model that sees such a call in its history writes more of them.
            replaceText(finding.text());
            closeAll("completed");
            stream.output().spendOnDud(requireNonNullElse(usage, Usage.NONE));
            return new Outcome.WasDud(finding.dud(), finding.detail());
        }
        if (verbatim.hasEnded()) {
            return verbatim.finish(ending, usage);
        }
        String status = ending.stop() == Ending.Stop.COMPLETE ? "completed" : "incomplete";
        if (lean
                && message != null
                && ending.stop() == Ending.Stop.COMPLETE
                && ending.calls().isEmpty()) {
            message.json().put("phase", InputItem.FINAL_ANSWER);
        }
        closeAll(status);
        stream.notices().send();
        if (ending.stop() == Ending.Stop.FILTERED) {
            writeMessage(OutputItem.Channel.REFUSAL, refusal, status);
        } else if (request.triggersCompaction()) {
            // A program cannot read the summary, and Codex's user is told with the next turn.
            if (!lean && !review.summaryGaps().isEmpty()) {
                writeMessage(OutputItem.Channel.TEXT, review.withGaps("").strip(), status);
            }
            new OutputItem(
                            stream,
                            Json.typed("compaction")
                                    .put("id", Ids.fresh("cmp"))
                                    .put("encrypted_content", Envelope.sealSummary(review.withGaps(answer.toString()))))
                    .close(status);
        } else if (summarising) {
            writeMessage(OutputItem.Channel.TEXT, review.withGaps(answer.toString()), status);
        }
        ending.calls().forEach(call -> CallItems.write(stream, CallItems.of(review.restore(call))));
        return stream.answer(status, lastFields(ending.stop(), usage));
    }

    private void say(String delta, JsonNode logprobs) {
        answer.append(MemoryBudget.keep(delta));
        MemoryBudget.keep(logprobs);
        // White space alone would open a message, and so keep all later thinking waiting.
        boolean opensLate = message == null && (lean || request.asksForJson());
        if (!summarising && !(opensLate ? delta.isBlank() : delta.isEmpty()) && !isHeldBack()) {
            show(opensLate ? answer.toString() : delta, logprobs);
        }
    }

    /** JSON that may be in a code fence waits until it is whole. */
    private boolean isHeldBack() {
        return message == null
                && !summarising
                && request.asksForJson()
                && FENCE.matcher(answer).lookingAt();
    }

    private void show(String text, JsonNode logprobs) {
        if (message == null) {
            thoughts.makeWay();
            message = OutputItem.message(stream);
        }
        message.append(OutputItem.Channel.TEXT, text, logprobs);
    }

    private void think(String delta, JsonNode state) {
        if (!lean) {
            closeMessage("completed");
        }
        if (!summarising) {
            thoughts.add(MemoryBudget.keep(delta), MemoryBudget.keep(state), message != null);
        }
    }

    private void replaceText(String text) {
        answer.replace(0, answer.length(), text);
        if (message != null) {
            message.replaceText(text);
        }
    }

    private void closeAll(String status) {
        closeMessage(status);
        thoughts.flush();
    }

    private void closeMessage(String status) {
        if (message != null) {
            message.close(status);
            message = null;
        }
    }

    private void writeMessage(OutputItem.Channel channel, String text, String status) {
        OutputItem whole = OutputItem.message(stream);
        whole.append(channel, text, Json.missing());
        whole.close(status);
    }

    private ObjectNode lastFields(Ending.Stop stop, @Nullable Usage usage) {
        ObjectNode fields = Json.object();
        // With no counts Codex makes its own estimate; with zeros it would never compact.
        if ((usage != null && usage.input() > 0) || !lean) {
            fields.set("usage", stream.output().usageWith(requireNonNullElse(usage, Usage.NONE)));
        }
        if (stop != Ending.Stop.COMPLETE) {
            fields.putObject("incomplete_details")
                    .put("reason", stop == Ending.Stop.FILTERED ? "content_filter" : "max_output_tokens");
        }
        return fields;
    }
}
