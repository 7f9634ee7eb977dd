package codexbridge.config;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One model of one provider: its entry in the profile, laid over the profile's {@code "*"} entry. */
public record Model(Profile profile, String id, JsonNode entry) {
    private static final long ASSUMED_WINDOW = 128_000;
    private static final long SMALLEST_USEFUL_WINDOW = 32_000;

    public enum ThinkingStyle {
        ADAPTIVE,
        BUDGET,
        LEVEL
    }

    /** {@code provider/model}. */
    public String fullName() {
        return profile.name() + "/" + id;
    }

    public boolean hasKnownWindow() {
        return entry.has("context_window");
    }

    public long contextWindow() {
        return entry.path("context_window").asLong(ASSUMED_WINDOW);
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
        if (asked == null && entry.has("max_output_tokens")) {
            return entry.path("max_output_tokens").asLong();
        }
        return asked;
    }

    /** True unless the profile says otherwise. */
    public boolean mayHaveVision() {
        return entry.path("vision").asBoolean(true);
    }

    public boolean hasKnownVision() {
        return entry.has("vision");
    }

    public ThinkingStyle thinkingStyle() {
        return Profile.choice(
                entry,
                "thinking_style",
                profile.wire() == Profile.Wire.ANTHROPIC ? ThinkingStyle.BUDGET : ThinkingStyle.LEVEL);
    }

    /** Whether a thinking signature holds only for the exact conversation before it. */
    public boolean hasBoundThinking() {
        return entry.path("bound_thinking").asBoolean(false);
    }

    public boolean takesForcedToolChoice() {
        return entry.path("forced_tool_choice").asBoolean(true);
    }

    public ChatQuirks chat() {
        return new ChatQuirks(entry.path("chat"));
    }

    public boolean hasKnownEfforts() {
        return entry.has("efforts");
    }

    public List<String> efforts() {
        if (hasKnownEfforts()) {
            return Json.strings(entry.path("efforts"));
        }
        return thinkingStyle() == ThinkingStyle.BUDGET
                ? Effort.LADDER.subList(0, Effort.LADDER.indexOf("max") + 1)
                : List.of("low", "medium", "high");
    }

    /** What to send when the client asks for {@code asked}; null and unknown names get the model's default. */
    public Effort effort(@Nullable String asked) {
        String wanted = asked != null && Effort.LADDER.contains(asked) ? asked : Json.string(entry, "default_effort");
        if (profile.thinking().equals("disabled")) {
            return new Effort(efforts().contains(Effort.NONE) ? Effort.NONE : null, false);
        }
        if (profile.thinking().equals("enabled") && (wanted.isEmpty() || wanted.equals(Effort.NONE))) {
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
        JsonNode price = entry.path("price");
        if (price.isEmpty()) {
            return null;
        }
        double perInput = price.path("input").asDouble();
        return ((input - cached) * perInput
                        + cached * price.path("cached").asDouble(perInput)
                        + output * price.path("output").asDouble())
                / 1e6;
    }
}
