package codexbridge.provider;

import static java.util.Objects.requireNonNullElse;

import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One model of one provider. */
public record Model(Profile profile, String id, Traits traits) {
    private static final long ASSUMED_WINDOW = 128_000;
    private static final long SMALLEST_USEFUL_WINDOW = 32_000;
    /** Servers keep a few tokens of the window for themselves. */
    private static final long WINDOW_SLACK = 8;

    /** {@code provider/model}. */
    public String fullName() {
        return profile.name() + "/" + id;
    }

    public boolean hasKnownWindow() {
        return traits.contextWindow() != null;
    }

    public long contextWindow() {
        return requireNonNullElse(traits.contextWindow(), ASSUMED_WINDOW);
    }

    /** What to tell the user if the window is too small for Codex, else null. */
    public @Nullable String windowWarning() {
        return contextWindow() >= SMALLEST_USEFUL_WINDOW
                ? null
                : (id + " has a context window of " + contextWindow()
                                + " tokens, too small for Codex, whose prompt and tools alone take about 10,000. "
                                + profile.windowHint())
                        .strip();
    }

    /** The client's limit if it named one, else the profile's, else null. */
    public @Nullable Long outputLimit(@Nullable Long asked) {
        return asked == null ? traits.maxOutputTokens() : asked;
    }

    /**
     * Whether these counts, of an answer that was cut short, show that the window is full. A server may run with a smaller
     * window than we know of; then the total stops at a round figure, and the answer alone does not.
     */
    public boolean isFilledBy(Usage usage) {
        long total = usage.input() + usage.output();
        boolean atOwnLimit = usage.output() >= requireNonNullElse(traits.maxOutputTokens(), Long.MAX_VALUE)
                || isRound(usage.output());
        return total >= contextWindow() - WINDOW_SLACK || (!atOwnLimit && (isRound(total) || isRound(total + 1)));
    }

    private static boolean isRound(long tokens) {
        return tokens > 0 && (tokens % 1024 == 0 || tokens % 1000 == 0);
    }

    /** As if {@code lines} stood under this model's table. */
    public Model with(JsonNode lines) {
        return profile.with(id, lines).model(id);
    }

    /** True unless the profile says otherwise. */
    public boolean mayHaveVision() {
        return requireNonNullElse(traits.vision(), true);
    }

    public boolean hasKnownVision() {
        return traits.vision() != null;
    }

    public boolean thinksByBudget() {
        return traits.thinkingStyle() == Traits.ThinkingStyle.BUDGET;
    }

    public ChatQuirks chat() {
        return traits.chat();
    }

    public boolean hasKnownEfforts() {
        return traits.efforts() != null;
    }

    public List<String> efforts() {
        List<String> known = traits.efforts();
        if (known != null) {
            return known;
        }
        return thinksByBudget()
                ? Effort.LADDER.subList(0, Effort.LADDER.indexOf("max") + 1)
                : List.of("low", "medium", "high");
    }

    /** What to send when the client asks for {@code asked}; null and unknown names get the model's default. */
    public Effort effort(@Nullable String asked) {
        String wanted = asked != null && Effort.LADDER.contains(asked) ? asked : traits.defaultEffort();
        if (profile.thinking() == Profile.Thinking.DISABLED) {
            return new Effort(efforts().contains(Effort.NONE) ? Effort.NONE : null, false);
        }
        if (profile.thinking() == Profile.Thinking.ENABLED && (wanted.isEmpty() || wanted.equals(Effort.NONE))) {
            wanted = "high";
        }
        if (wanted.isEmpty()) {
            return new Effort(null, null);
        }
        String level = Effort.nearest(wanted, efforts());
        return new Effort(level, !requireNonNullElse(level, wanted).equals(Effort.NONE));
    }

    /** In US dollars; null if the profile has no prices. {@code input} includes {@code cached}. */
    public @Nullable Double cost(long input, long cached, long output) {
        Traits.Price price = traits.price();
        return price == null
                ? null
                : ((input - cached) * price.input() + cached * price.cached() + output * price.output()) / 1e6;
    }
}
