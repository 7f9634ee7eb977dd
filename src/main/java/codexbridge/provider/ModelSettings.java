package codexbridge.provider;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a profile says of one model. Null means that it does not say.
 *
 * @param publisher the maker whose models a cloud keeps under a path of their own, or ""
 * @param outputCeiling the most that the provider lets an answer have; it caps our own figure, and is never sent by itself
 * @param drop the dotted paths of fields that no request may have
 * @param plainResponses whether Codex's requests to a Responses server are translated; null leaves that to trial
 * @param defaultEffort "" leaves it to the provider
 * @param boundThinking whether a thinking signature holds only for the exact conversation before it
 */
public record ModelSettings(
        Protocol protocol,
        String publisher,
        @Nullable Long contextWindow,
        @Nullable Long maxOutputTokens,
        @Nullable Long outputCeiling,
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
        boolean automaticCache,
        boolean cachesForAnHour,
        boolean structuredOutput,
        boolean fitSearchTool,
        @Nullable Boolean plainResponses,
        boolean streams,
        List<String> drop,
        ChatQuirks chat) {
    public enum ThinkingStyle {
        ADAPTIVE,
        BUDGET,
        LEVEL
    }

    /** In US dollars a million tokens. */
    public record Price(double input, double cached, double cacheWrite, double cacheWriteForAnHour, double output) {}
}
