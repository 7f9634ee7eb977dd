package codexbridge.wire.gemini;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Ids;
import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.refusal.ProviderErrors;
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
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a generateContent reply; a chunk of a stream and a whole answer have one shape. */
final class GeminiParser implements ReplyParser {
    // The keys of a thought's state. Codex stores them, so they never change.
    static final String SIGNED_CALLS = "signed_calls";
    static final String SIGNED_AS = "signed_as";
    static final String SIGNED_PARTS = "signed_parts";

    private static final List<String> BLOCKED = Lists.words("""
            SAFETY RECITATION LANGUAGE BLOCKLIST PROHIBITED_CONTENT SPII ESCALATION MODEL_ARMOR PUP_LIMITED_DISABLED
            IMAGE_SAFETY IMAGE_PROHIBITED_CONTENT IMAGE_RECITATION""");

    private final FinishReasons reasons;
    private final Consumer<ReplyEvent> events;
    private final CallList calls = new CallList();
    private final ObjectNode state = Json.object();
    private int textLength;
    private @Nullable Usage usage;
    /** Of the requests that this one continues. */
    private Usage earlier = Usage.NONE;

    private String finishReason = "";
    private String explanation = "";
    private String continuationToken = "";
    private boolean promptBlocked;

    private boolean hasParts;

    GeminiParser(FinishReasons reasons, Consumer<ReplyEvent> events) {
        this.reasons = reasons;
        this.events = events;
    }

    @Override
    public boolean accept(JsonNode chunk) {
        JsonNode candidate = chunk.path("candidates").path(0);
        count(chunk.path("usageMetadata"));
        candidate.path("content").path("parts").forEach(this::read);
        ProviderErrors.rejectError(chunk);
        JsonNode feedback = chunk.path("promptFeedback");
        if (!Json.string(feedback, "blockReason").isEmpty()) {
            promptBlocked = true;
            finishReason = Json.string(feedback, "blockReason");
            explanation = Json.string(feedback, "blockReasonMessage");
        } else if (!Json.string(candidate, "finishReason").isEmpty()) {
            finishReason = Json.string(candidate, "finishReason");
            explanation = Json.string(candidate, "finishMessage");
            continuationToken = Json.string(candidate, "continuationToken");
        }
        return false;
    }

    @Override
    public boolean isFinished() {
        return !finishReason.isEmpty();
    }

    @Override
    public boolean hasOutput() {
        return hasParts || (usage != null && usage.output() > 0);
    }

    @Override
    public @Nullable ObjectNode continuation() {
        if (!finishReason.equals("CONTINUATION") || continuationToken.isEmpty()) {
            return null;
        }
        finishReason = "";
        earlier = requireNonNullElse(usage, earlier);
        return Json.object().put("continuationToken", continuationToken);
    }

    @Override
    public Ending end(boolean closed) {
        String reason = explanation.isEmpty() ? finishReason : finishReason + ": " + explanation;
        if (!isFinished()) {
            throw Failure.truncated();
        }
        Ending.Stop stop = promptBlocked || BLOCKED.contains(finishReason)
                ? Ending.Stop.FILTERED
                : reasons.stopOf(finishReason, explanation);
        if (!state.isEmpty()) {
            events.accept(new ReplyEvent.ThoughtState(state));
        }
        return new Ending(stop, reason, calls.calls());
    }

    @Override
    public @Nullable Usage usage() {
        return usage;
    }

    private void read(JsonNode part) {
        String signature = Json.string(part, "thoughtSignature");
        JsonNode call = part.path("functionCall");
        hasParts |= call.isObject() || !Json.string(part, "text").isEmpty();
        if ((part.hasNonNull("inlineData") || part.hasNonNull("fileData"))
                && !part.path("thought").asBoolean()) {
            throw Failure.mediaInAnswer();
        }
        if (call.isObject() || !signature.isEmpty()) {
            MemoryBudget.keep(part);
        }
        if (call.isObject()) {
            JsonNode arguments = call.path("args");
            String id = calls.add(
                    Json.string(call, "id"),
                    Json.string(call, "name"),
                    arguments.isContainerNode() ? Json.text(arguments) : arguments.asText(""));
            if (!signature.isEmpty()) {
                Json.child(state, SIGNED_CALLS).put(id, signature);
                Json.child(state, SIGNED_AS).put(id, digestOf(Json.string(call, "name"), arguments));
            }
            return;
        }
        if (!signature.isEmpty()) {
            state.withArrayProperty(SIGNED_PARTS)
                    .addObject()
                    .put("at", textLength)
                    .set("part", part);
        }
        String text = Json.string(part, "text");
        if (part.path("thought").asBoolean()) {
            events.accept(new ReplyEvent.Thinking(text));
        } else {
            events.accept(new ReplyEvent.Text(text));
            textLength += text.length();
        }
    }

    /** Tells whether a call has been mended since it was signed. The order of its arguments does not count. */
    static String digestOf(String name, JsonNode arguments) {
        ObjectNode sorted = Json.object();
        arguments
                .propertyStream()
                .sorted(Map.Entry.comparingByKey())
                .forEach(field -> sorted.set(field.getKey(), field.getValue()));
        return Ids.digest(name + Json.text(sorted));
    }

    private void count(JsonNode counts) {
        if (counts.has("promptTokenCount")) {
            long thoughts = counts.path("thoughtsTokenCount").asLong();
            usage = new Usage(
                            counts.path("promptTokenCount").asLong()
                                    + counts.path("toolUsePromptTokenCount").asLong(),
                            counts.path("cachedContentTokenCount").asLong(),
                            0,
                            counts.path("candidatesTokenCount").asLong() + thoughts,
                            thoughts)
                    .plus(earlier);
        }
    }
}
