package codexbridge.wire;

import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Model;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What a finish reason means, by its words: servers that imitate an API also lend it the reasons of their own.
 *
 * @param mapped those that the profile explains
 */
public record FinishReasons(Map<String, ChatQuirks.Finish> mapped) {
    private static final List<Map.Entry<Pattern, ChatQuirks.Finish>> MEANINGS = List.of(
            Map.entry(
                    Pattern.compile(
                            "^(stop|stop_sequence|end_turn|end|eos|eos_token|completed?|finished|tool_calls?|tool_use|function_call)$"),
                    ChatQuirks.Finish.COMPLETED),
            Map.entry(Pattern.compile("context"), ChatQuirks.Finish.OVERFLOW),
            Map.entry(
                    Pattern.compile("length|max_?(output_?)?tokens|token_limit|pause_turn|^continuation$|^incomplete$"),
                    ChatQuirks.Finish.INCOMPLETE),
            Map.entry(
                    Pattern.compile("filter|refus|safety|sensitive|recitation|prohibited|guardrail|block"),
                    ChatQuirks.Finish.FILTERED),
            Map.entry(
                    Pattern.compile(
                            "error|abort|cancel|interrupt|fail|time_?out|timed_out|overload|insufficient|malformed|unexpected|missing|too_many|^other$"),
                    ChatQuirks.Finish.FAILED));

    public FinishReasons(Model model) {
        this(model.chat().finishReasons());
    }

    /** Empty for a reason that is not known. */
    public Optional<ChatQuirks.Finish> meaningOf(String reason) {
        String lower = reason.toLowerCase(Locale.ROOT);
        return Optional.ofNullable(mapped.get(reason))
                .or(() -> MEANINGS.stream()
                        .filter(meaning -> meaning.getKey().matcher(lower).find())
                        .map(Map.Entry::getValue)
                        .findFirst());
    }

    /** Throws the {@link Failure} that the reason is, if it is one. {@code explanation} is the provider's, or "". */
    public Ending.Stop stopOf(String reason, String explanation) {
        String words = "it ended the answer with the finish reason " + reason
                + (explanation.isEmpty() ? "" : ": " + explanation);
        ChatQuirks.Finish meaning = meaningOf(reason)
                .orElseThrow(() -> Failure.unusableAnswer(
                        "unknown_finish_reason",
                        words + ", which is not known to mean finished. If it does, add finish_reasons = { "
                                + Json.text(TextNode.valueOf(reason))
                                + " = \"completed\" } under [chat] in its profile."));
        return switch (meaning) {
            case FAILED -> throw new Failure(Failure.Kind.PROVIDER_FAULT, words);
            case OVERFLOW -> throw new Failure(Failure.Kind.OVERFLOW, words);
            case INCOMPLETE -> Ending.Stop.OUTPUT_LIMIT;
            case FILTERED -> Ending.Stop.FILTERED;
            case COMPLETED -> Ending.Stop.COMPLETE;
        };
    }
}
