package codexbridge.provider;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How hard a model is to think on one request.
 *
 * @param level the level to send, or null to send none
 * @param thinking null leaves the matter to the provider
 */
public record Effort(@Nullable String level, @Nullable Boolean thinking) {
    public static final String NONE = "none";

    /** Asks for no level. Codex has to be given some effort, or the one in the user's own config would apply. */
    public static final String DEFAULT = "default";

    public static final List<String> LADDER =
            List.of(NONE, "minimal", "low", "medium", "high", "xhigh", "max", "ultra", "persistent");

    /** The levels that a budget can stand for. */
    public static final List<String> BY_BUDGET = LADDER.subList(0, LADDER.indexOf("max") + 1);

    /** Throws a {@link UserError} if what the user has written for {@code setting} is no level, which would silently mean the model's own. */
    public static void check(String setting, String written) {
        if (!written.isEmpty() && !written.equals(DEFAULT) && !LADDER.contains(written)) {
            throw new UserError(Spelling.mustBeOneOf(setting, written, LADDER));
        }
    }

    public boolean isOn() {
        return Boolean.TRUE.equals(thinking);
    }

    public boolean isOff() {
        return Boolean.FALSE.equals(thinking);
    }

    /** The level in tokens, for models that think by budget. */
    public int budget() {
        return switch (requireNonNullElse(level, "medium")) {
            case NONE -> 0;
            case "minimal" -> 1_024;
            case "low" -> 4_096;
            case "medium" -> 8_192;
            case "high" -> 16_384;
            case "xhigh" -> 24_576;
            default -> 32_000;
        };
    }

    /** The offered level nearest to {@code asked}. Ties go towards "high", and a wish to think never becomes "none". */
    static @Nullable String nearest(String asked, List<String> offered) {
        String best = null;
        int bestCost = Integer.MAX_VALUE;
        for (String level : offered) {
            int rank = LADDER.indexOf(level);
            int cost = level.equals(NONE) && !asked.equals(NONE)
                    ? 1000
                    : 10 * Math.abs(rank - LADDER.indexOf(asked)) + Math.abs(rank - LADDER.indexOf("high"));
            if (cost < bestCost) {
                best = level;
                bestCost = cost;
            }
        }
        return best;
    }
}
