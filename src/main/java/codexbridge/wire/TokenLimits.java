package codexbridge.wire;

import codexbridge.provider.Model;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import org.jspecify.annotations.Nullable;

/**
 * Where an answer has to stop. Some servers call one finished that they have cut there.
 *
 * @param output the limit that was sent; 0 for none
 * @param window the model's context window; 0 if it is not known
 */
public record TokenLimits(long output, long window) {
    public static TokenLimits of(Model model, WireSettings wire, JsonNode sent) {
        return new TokenLimits(wire.paths().limitIn(sent), model.hasKnownWindow() ? model.contextWindow() : 0);
    }

    /** Thinking may be counted beyond the limit, and a window may be larger than the profile says. */
    public boolean areReachedBy(@Nullable Usage usage) {
        return usage != null
                && usage.output() > 0
                && ((output > 0 && (usage.output() == output || usage.output() - usage.reasoning() >= output))
                        || (window > 0 && Math.abs(usage.input() + usage.output() - window) <= Model.WINDOW_SLACK));
    }
}
