package codexbridge.wire.chat;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Model;
import codexbridge.refusal.ProviderErrors;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import codexbridge.turn.Item;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import codexbridge.wire.FinishReasons;
import codexbridge.wire.ReplyParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a Chat Completions reply, tolerantly. */
final class ChatParser implements ReplyParser {
    // The keys and values of a thought's state. Codex stores them, so they never change.
    static final String PLACE = "place";
    static final String DETAILS = "reasoning_details";
    static final String BLOCKS = "thinking_blocks";
    static final String CHUNK_SIGNATURE = "chunk_signature";
    static final String IN_TAGS = "<think>";
    static final String IN_CONTENT = "content";

    private final FinishReasons reasons;
    private final List<String> reasoningPaths;
    private final Consumer<ReplyEvent> events;
    private final ThinkTags tags;
    private final CallAssembler calls = new CallAssembler();
    private final ReasoningDetails details;
    private final ThinkingBlocks blocks = new ThinkingBlocks();
    private final StringBuilder refusal = new StringBuilder();
    private JsonNode logprobs = Json.missing();
    private @Nullable Usage usage;
    private String finishReason = "";
    private String signature = "";
    private boolean answered;
    private boolean thought;
    private boolean spoke;
    private boolean streamed;
    private boolean spokeInDeltas;

    /** How many pieces of text, thinking and calls have come. */
    private long pieces;

    /** Whether counts have come after the last piece. Some hosts add running counts to every piece, which say nothing of the end. */
    private boolean countedLast;

    private boolean countsRun;

    ChatParser(Model model, Consumer<ReplyEvent> events) {
        ChatQuirks quirks = model.chat();
        this.reasons = new FinishReasons(model);
        this.reasoningPaths = Stream.of(quirks.reasoning().path(), "reasoning_content", "reasoning")
                .filter(path -> !path.isEmpty() && !path.equals(IN_CONTENT))
                .distinct()
                .toList();
        this.events = events;
        this.details = new ReasoningDetails(quirks.reasoning().snapshots());
        this.tags = new ThinkTags(
                quirks.reasoning().thinkTags(),
                quirks.reasoning().templateOpensThink(),
                delta -> think(IN_TAGS, delta),
                this::say);
    }

    @Override
    public boolean accept(JsonNode chunk) {
        JsonNode choice = chunk.path("choices").path(0);
        long before = pieces;
        List<JsonNode> counts = List.of(chunk.path("x_groq").path("usage"), choice.path("usage"), chunk.path("usage"));
        boolean counted = false;
        for (JsonNode reported : counts) {
            counted |= count(reported);
        }
        if (choice.isObject()) {
            answered = true;
            logprobs = choice.path("logprobs").path("content");
            readChoice(choice);
            String reason = Json.string(choice, "finish_reason");
            // A reason may be repeated, but a later "stop" does not make a cut-off reply whole.
            if (!reason.isEmpty()
                    && !reason.equals("null")
                    && (finishReason.isEmpty()
                            || reasons.meaningOf(finishReason).equals(Optional.of(ChatQuirks.Finish.COMPLETED)))) {
                finishReason = reason;
            }
        }
        countsRun |= counted && (pieces > before || pieces == 0);
        countedLast = pieces == before && (countedLast || (counted && !(countsRun && choice.isObject())));
        ProviderErrors.rejectError(chunk);
        ProviderErrors.rejectError(choice);
        ProviderErrors.rejectError(chunk.path("x_groq"));
        return false;
    }

    /** Without a finish reason, only counts after an answer that looks whole are believed. */
    @Override
    public boolean isFinished() {
        return !finishReason.isEmpty()
                || (countedLast && (calls.isEmpty() ? spoke || !refusal.isEmpty() : calls.areWhole()));
    }

    @Override
    public boolean hasOutput() {
        return pieces > 0 || (usage != null && usage.output() > 0);
    }

    @Override
    public Ending end(boolean closed) {
        if (closed && !answered) {
            throw new Failure(
                    Failure.Kind.PROVIDER_FAULT,
                    FailureId.WRONG_ADDRESS,
                    "its reply has no choices. Check that the base URL is a Chat Completions API.");
        }
        tags.end();
        if (!isFinished() && (streamed || !closed)) {
            throw Failure.truncated();
        }
        Ending.Stop said = finishReason.isEmpty() ? Ending.Stop.COMPLETE : reasons.stopOf(finishReason, "");
        if (said == Ending.Stop.COMPLETE && calls.isEmpty()) {
            tags.giveBackUnclosed();
        }
        Ending.Stop stop = said == Ending.Stop.COMPLETE && !refusal.isEmpty() ? Ending.Stop.FILTERED : said;
        List<String> halves = tags.atUnopenedClose();
        if (!halves.isEmpty()) {
            events.accept(
                    new ReplyEvent.TextWasThought(halves.get(0), Json.object().put(PLACE, IN_TAGS), halves.get(1)));
        }
        ObjectNode state = Json.object();
        List<Item.Call> finished = stop == Ending.Stop.COMPLETE ? calls.finish(state) : List.of();
        state.set(DETAILS, details.finish());
        state.set(BLOCKS, blocks.signed());
        state.removeIf(JsonNode::isEmpty);
        if (!signature.isEmpty()) {
            state.put(CHUNK_SIGNATURE, signature);
        }
        if (!state.isEmpty()) {
            events.accept(new ReplyEvent.ThoughtState(state));
        }
        return new Ending(stop, refusal.isEmpty() ? finishReason : refusal.toString(), finished);
    }

    @Override
    public @Nullable Usage usage() {
        return usage;
    }

    /** Some hosts send an empty delta beside a whole message, and some a message that repeats what the deltas said. */
    private void readChoice(JsonNode choice) {
        JsonNode delta = choice.path("delta");
        JsonNode message = choice.path("message");
        if (delta.isObject()) {
            streamed |= !message.isObject();
            boolean spokeBefore = spoke;
            read(delta, false);
            spokeInDeltas |= spoke && !spokeBefore;
        }
        if (message instanceof ObjectNode whole) {
            ObjectNode news = Json.shallowCopy(whole);
            if (spokeInDeltas) {
                news.retain("tool_calls");
            } else if (streamed && thought) {
                news.retain("tool_calls", "content");
            }
            read(streamed && !calls.isEmpty() ? news.without("tool_calls") : news, true);
        }
    }

    private void say(String delta) {
        spoke = spoke || !delta.isBlank();
        pieces += delta.isEmpty() ? 0 : 1;
        events.accept(new ReplyEvent.Text(delta, logprobs));
    }

    private void read(JsonNode message, boolean whole) {
        readThinking(message);
        JsonNode content = message.path("content");
        for (JsonNode chunk : content) {
            chunk.path("thinking").forEach(inner -> think(IN_CONTENT, Json.string(inner, "text")));
            think(IN_CONTENT, Json.string(chunk, "thinking"));
            signature = chunk.path("signature").isTextual() ? Json.string(chunk, "signature") : signature;
            tags.accept(Json.string(chunk, "text"));
        }
        if (content.isTextual()) {
            tags.accept(content.textValue());
        }
        if (!message.path("images").isEmpty()
                || !Json.string(message.path("audio"), "data").isEmpty()) {
            throw Failure.mediaInAnswer();
        }
        refusal.append(MemoryBudget.keep(Json.string(message, "refusal")));
        for (JsonNode fragment : message.path("tool_calls")) {
            pieces += calls.accept(fragment, whole) ? 1 : 0;
        }
    }

    /** Some hosts send the same thinking in several fields; the first one counts. */
    private void readThinking(JsonNode message) {
        StringBuilder detailed = new StringBuilder();
        for (JsonNode piece : message.path("reasoning_details")) {
            detailed.append(details.accept(piece));
        }
        String inBlocks = blocks.accept(message.path(BLOCKS));
        for (String path : reasoningPaths) {
            JsonNode delta = DottedPath.get(message, path);
            if (delta.isTextual() && !delta.textValue().isEmpty()) {
                think(path, delta.textValue());
                return;
            }
        }
        think("reasoning", detailed.isEmpty() ? inBlocks : detailed.toString());
    }

    private void think(String place, String delta) {
        if (delta.isEmpty()) {
            return;
        }
        pieces++;
        events.accept(new ReplyEvent.Thinking(delta));
        if (!thought) {
            thought = true;
            tags.sawThinking();
            events.accept(new ReplyEvent.ThoughtState(Json.object().put(PLACE, place)));
        }
    }

    /** Returns whether these are counts. Zeros are none: Codex would never compact. */
    private boolean count(JsonNode reported) {
        if (reported.isEmpty() || reported.valueStream().noneMatch(count -> count.asLong() > 0)) {
            return false;
        }
        Usage known = requireNonNullElse(usage, Usage.NONE);
        long input = reported.path("prompt_tokens").asLong(known.input());
        long cached = Math.max(
                reported.path("prompt_tokens_details").path("cached_tokens").asLong(known.cached()),
                largest(reported, "/prompt_cache_hit_tokens", "/cached_tokens", "/cache_read_input_tokens"));
        // Where reasoning is counted apart from the completion, only the total shows it.
        long output = Math.max(
                reported.path("completion_tokens").asLong(known.output()),
                reported.path("total_tokens").asLong() - input);
        usage = new Usage(
                input,
                cached,
                Math.max(
                        known.cacheWrites(),
                        largest(
                                reported,
                                "/prompt_tokens_details/cache_write_tokens",
                                "/prompt_tokens_details/cache_creation_tokens",
                                "/cache_creation_input_tokens")),
                output,
                reported.path("completion_tokens_details")
                        .path("reasoning_tokens")
                        .asLong(known.reasoning()));
        return true;
    }

    private static long largest(JsonNode counts, String... pointers) {
        return Stream.of(pointers)
                .mapToLong(pointer -> counts.at(pointer).asLong())
                .max()
                .orElse(0);
    }
}
