package codexbridge.provider;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a profile says of one model. Null means that it does not say.
 *
 * @param publisher the maker whose models a cloud keeps under a path of their own, or ""
 * @param drop the dotted paths of fields that no request may have
 */
public record ModelSettings(
        Protocol protocol,
        String publisher,
        Limits limits,
        Abilities abilities,
        Thinking thinking,
        Caching caching,
        @Nullable Price price,
        List<String> drop,
        ChatQuirks chat) {
    /** {@code outputCeiling} is the most that the provider lets an answer have; it caps our own figure, and is never sent by itself. */
    public record Limits(
            @Nullable Long contextWindow,
            @Nullable Long maxOutputTokens,
            @Nullable Long outputCeiling,
            @Nullable Long maxImages,
            @Nullable Long maxTools) {}

    /** {@code plainResponses} tells whether Codex's requests to a Responses server are translated; null leaves that to trial. */
    public record Abilities(
            @Nullable Boolean vision,
            boolean streams,
            boolean structuredOutput,
            boolean forcedToolChoice,
            boolean plainParameterNames,
            boolean fitSearchTool,
            @Nullable Boolean plainResponses) {}

    /**
     * How the model is asked to think.
     *
     * @param defaultEffort "" leaves it to the provider
     * @param isBound whether a signature holds only for the exact conversation before it
     */
    public record Thinking(
            @Nullable List<String> efforts, String defaultEffort, ThinkingStyle style, boolean isBound) {}

    public enum ThinkingStyle {
        ADAPTIVE,
        BUDGET,
        LEVEL
    }

    public record Caching(boolean isAutomatic, boolean lastsAnHour) {}

    /** In US dollars a million tokens. */
    public record Price(double input, double cached, double cacheWrite, double cacheWriteForAnHour, double output) {}
}
