package codexbridge.wire;

import codexbridge.provider.ChatQuirks;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** What a finish reason means, by its words: servers that imitate an API also lend it the reasons of their own. */
public final class FinishReasons {
    private static final List<Map.Entry<Pattern, ChatQuirks.Finish>> MEANINGS = List.of(
            Map.entry(Pattern.compile("context"), ChatQuirks.Finish.OVERFLOW),
            Map.entry(
                    Pattern.compile("length|max_?(output_?)?tokens|token_limit|pause_turn"),
                    ChatQuirks.Finish.INCOMPLETE),
            Map.entry(
                    Pattern.compile("filter|refus|safety|sensitive|recitation|prohibited|guardrail|block"),
                    ChatQuirks.Finish.FILTERED),
            Map.entry(
                    Pattern.compile(
                            "error|abort|cancel|interrupt|fail|time_?out|timed_out|overload|insufficient|malformed|unexpected"),
                    ChatQuirks.Finish.FAILED));

    private FinishReasons() {}

    public static ChatQuirks.Finish meaningOf(String reason) {
        String lower = reason.toLowerCase(Locale.ROOT);
        for (Map.Entry<Pattern, ChatQuirks.Finish> meaning : MEANINGS) {
            if (meaning.getKey().matcher(lower).find()) {
                return meaning.getValue();
            }
        }
        return ChatQuirks.Finish.COMPLETED;
    }

    /** Throws the {@link Failure} that a reason of this meaning is, if it is one. */
    public static Ending.Stop stopOf(ChatQuirks.Finish meaning, String reason) {
        String words = "it ended the answer with the finish reason " + reason;
        return switch (meaning) {
            case FAILED -> throw new Failure(Failure.Kind.PROVIDER_FAULT, words);
            case OVERFLOW -> throw new Failure(Failure.Kind.OVERFLOW, words);
            case INCOMPLETE -> Ending.Stop.OUTPUT_LIMIT;
            case FILTERED -> Ending.Stop.FILTERED;
            case COMPLETED -> Ending.Stop.COMPLETE;
        };
    }
}
