package codexbridge.responses;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.mend.WholeNumbers;
import codexbridge.turn.Ending;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import codexbridge.turn.Ids;
import codexbridge.turn.Item;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes a translated reply as output items, one open at a time. Text and thinking go out at once, and calls last. */
public final class ReplyWriter implements Consumer<ReplyEvent> {
    private static final Pattern CALL_MARKUP =
            Pattern.compile("｜DSML｜|<｜tool▁call|<tool_call>|<\\|tool_call|<function=");

    private final EventStream stream;
    private final Request request;
    private final ToolTable tools;
    private final String provider;
    private final String model;
    private final boolean compacting;
    private final OutputItem.Channel thinking;
    private final ArrayNode output;
    private final StringBuilder answer = new StringBuilder();
    private @Nullable OutputItem message;
    private @Nullable OutputItem thought;
    private ObjectNode thoughtState = Json.object();

    /** {@code provider} and {@code model} are those that the reply comes from, and go on its envelopes. */
    public ReplyWriter(EventStream stream, ToolTable tools, String provider, String model) {
        this.stream = stream;
        this.output = stream.newOutput();
        this.request = stream.request();
        this.tools = tools;
        this.provider = provider;
        this.model = model;
        this.compacting = request.triggersCompaction();
        this.thinking = request.wantsSummaries() ? OutputItem.Channel.SUMMARY : OutputItem.Channel.RAW_REASONING;
    }

    @Override
    public void accept(ReplyEvent event) {
        if (event instanceof ReplyEvent.Text text) {
            answer.append(text.delta());
            if (!compacting && !text.delta().isEmpty()) {
                openMessage().append(OutputItem.Channel.TEXT, text.delta(), text.logprobs());
            }
        } else if (!compacting) {
            think(event);
        }
    }

    /** Whether the model printed a call in its own syntax, which is shown as text and never run. */
    public boolean leakedCallMarkup() {
        return answer.indexOf("<") >= 0 && CALL_MARKUP.matcher(answer).find();
    }

    /** Ends the response, or throws the {@link Failure} that this ending is to the client. */
    public void finish(Ending ending) {
        boolean complete = ending.stop() == Ending.Stop.COMPLETE;
        String refusal = "the provider blocked this answer (" + ending.reason() + ")";
        // Codex drops refusal parts, and would ask again.
        if (ending.stop() == Ending.Stop.FILTERED && request.caller().isCodex()) {
            throw Failure.badRequest(refusal);
        }
        if (request.isCompaction() && answer.toString().isBlank()) {
            throw new Failure(
                    Failure.Kind.PROVIDER_FAULT, "the model wrote no summary, so the conversation was left as it is");
        }
        closeThought();
        closeMessage(complete ? "completed" : "incomplete");
        if (ending.stop() == Ending.Stop.FILTERED) {
            openMessage().append(OutputItem.Channel.REFUSAL, refusal, Json.missing());
            closeMessage("incomplete");
        } else if (compacting) {
            open("compaction", "cmp", Json.object().put("encrypted_content", Envelope.sealSummary(answer.toString())))
                    .close("completed");
        } else {
            ending.calls().forEach(this::call);
        }
        ObjectNode outcome = Json.object();
        // With no counts Codex makes its own estimate; with zeros it would never compact.
        if (ending.usage() != null || !request.caller().isCodex()) {
            outcome.set("usage", ResponseJson.usage(requireNonNullElse(ending.usage(), Usage.NONE)));
        }
        if (!complete) {
            outcome.putObject("incomplete_details")
                    .put("reason", ending.stop() == Ending.Stop.FILTERED ? "content_filter" : "max_output_tokens");
        }
        stream.end(complete ? "completed" : "incomplete", outcome);
    }

    private void think(ReplyEvent event) {
        if (event instanceof ReplyEvent.Thinking more && !more.delta().isEmpty()) {
            openThought().append(thinking, more.delta(), Json.missing());
        } else if (event instanceof ReplyEvent.ThoughtState added) {
            openThought();
            thoughtState.setAll(added.state());
        } else if (event instanceof ReplyEvent.ThoughtEnd) {
            closeThought();
        }
    }

    private OutputItem openMessage() {
        if (message == null) {
            closeThought();
            message = open(
                    "message",
                    "msg",
                    Json.object()
                            .put("status", "in_progress")
                            .put("role", "assistant")
                            .set("content", Json.array()));
        }
        return message;
    }

    private void closeMessage(String status) {
        if (message != null) {
            message.close(status);
            message = null;
        }
    }

    private OutputItem openThought() {
        if (thought == null) {
            closeMessage("completed");
            ObjectNode lists = Json.object();
            lists.putArray("summary");
            lists.putArray("content");
            thought = open("reasoning", "rs", lists);
        }
        return thought;
    }

    private void closeThought() {
        if (thought != null) {
            thought.json()
                    .put(
                            "encrypted_content",
                            Envelope.seal(new Item.Reasoning(provider, model, thought.text(), thoughtState)));
            thought.close("completed");
            thought = null;
            thoughtState = Json.object();
        }
    }

    private void call(Item.Call call) {
        ToolTable.Declared tool = tools.lookUp(call.name());
        String arguments = call.arguments().isBlank()
                ? "{}"
                : request.caller().isCodex() ? WholeNumbers.restore(call.arguments()) : call.arguments();
        ObjectNode fields = Json.object().put("status", "in_progress").put("call_id", call.id());
        if (tool.kind() == ToolTable.Kind.SEARCH) {
            // Codex drops a search whose arguments are not an object, and would wait for nothing.
            JsonNode query = Json.parse(arguments);
            fields.put("execution", "client")
                    .set("arguments", query.isObject() ? query : Json.object().put("query", arguments));
            open("tool_search_call", "tsc", fields).close("completed");
            return;
        }
        fields.put("name", tool.name());
        if (!tool.namespace().isEmpty()) {
            fields.put("namespace", tool.namespace());
        }
        OutputItem item;
        if (tool.kind() == ToolTable.Kind.CUSTOM) {
            item = open("custom_tool_call", "ctc", fields.put("input", ""));
            item.fill("response.custom_tool_call_input", "input", FreeformTools.unwrap(call.arguments()));
        } else {
            item = open("function_call", "fc", fields.put("arguments", ""));
            item.fill("response.function_call_arguments", "arguments", arguments);
        }
        item.close("completed");
    }

    private OutputItem open(String type, String idPrefix, ObjectNode fields) {
        return new OutputItem(
                stream, output, Json.typed(type).put("id", Ids.fresh(idPrefix)).setAll(fields));
    }
}
