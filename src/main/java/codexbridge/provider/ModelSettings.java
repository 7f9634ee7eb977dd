package codexbridge.provider;

import codexbridge.turn.Usage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a profile says of one model. Null means that it does not say.
 *
 * @param makersName see {@link ModelNames#ofMaker}
 * @param publisher the maker whose models a cloud keeps under a path of their own, or ""
 * @param drop the dotted paths of fields that no request may have
 */
public record ModelSettings(
        Protocol protocol,
        String makersName,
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
            long maxImageMegabytes,
            @Nullable Long maxTools) {}

    /** {@code plainResponses} tells whether Codex's requests to a Responses server are translated; null leaves that to the model's name. */
    public record Abilities(
            @Nullable Boolean vision,
            boolean streams,
            boolean structuredOutput,
            boolean forcedToolChoice,
            boolean plainParameterNames,
            boolean fitSearchTool,
            boolean toolSearch,
            boolean callsNeedTools,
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

    /** With {@code hasMarks}, the provider caches only where a request asks it to. */
    public record Caching(boolean hasMarks, boolean isAutomatic, boolean lastsAnHour) {}

    /**
     * In US dollars a million tokens.
     *
     * @param above the tokens of a prompt beyond which these rates hold, for the whole request
     * @param longPrompt the next tier, if there is one
     */
    public record Price(
            long above,
            double input,
            double cached,
            double cacheWrite,
            double cacheWriteForAnHour,
            double output,
            @Nullable Price longPrompt) {
        public Price forPromptOf(long tokens) {
            return longPrompt != null && tokens > longPrompt.above ? longPrompt.forPromptOf(tokens) : this;
        }

        public double of(Usage used, boolean cachedForAnHour) {
            return ((used.input() - used.cached() - used.cacheWrites()) * input
                            + used.cached() * cached
                            + used.cacheWrites() * (cachedForAnHour ? cacheWriteForAnHour : cacheWrite)
                            + used.output() * output)
                    / 1e6;
        }
    }
}
