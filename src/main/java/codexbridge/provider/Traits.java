package codexbridge.provider;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a profile says of one model. Null means that it does not say.
 *
 * @param defaultEffort "" leaves it to the provider
 * @param boundThinking whether a thinking signature holds only for the exact conversation before it
 */
public record Traits(
        @Nullable Long contextWindow,
        @Nullable Long maxOutputTokens,
        @Nullable Boolean vision,
        @Nullable Long maxImages,
        @Nullable Long maxTools,
        boolean plainParameterNames,
        @Nullable List<String> efforts,
        String defaultEffort,
        @Nullable Price price,
        ThinkingStyle thinkingStyle,
        boolean boundThinking,
        boolean forcedToolChoice,
        ChatQuirks chat) {
    public enum ThinkingStyle {
        ADAPTIVE,
        BUDGET,
        LEVEL
    }

    /** In US dollars a million tokens. */
    public record Price(double input, double cached, double output) {}
}
