package codexbridge.usage;

import codexbridge.terminal.NumberFormats;
import codexbridge.turn.Failure;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** What a launch may spend, in US dollars. Requests that are under way when it runs out may take it beyond that. */
public final class Budget {
    public static final Budget NONE = new Budget(Double.POSITIVE_INFINITY, conversation -> "");

    private static final double WARNING_SHARE = 0.8;

    private final double limit;
    private final UnaryOperator<String> commandFor;
    private double spent;
    private String warning = "";

    /** {@code commandFor} gives the command that goes on with a conversation. */
    public Budget(double limit, UnaryOperator<String> commandFor) {
        this.limit = limit;
        this.commandFor = commandFor;
    }

    public double limit() {
        return limit;
    }

    public boolean isSet() {
        return Double.isFinite(limit);
    }

    /** Words on a model that no budget can be kept for. */
    public static String withoutPrice(String provider, String model) {
        return provider + "/" + model
                + " has no price, so a budget cannot be kept. In its profile, set price = { input = 1, output = 2 } in US dollars a million tokens under [models.\""
                + model + "\"], or plan = true if it is not paid by the token; or pass --budget off.";
    }

    public synchronized void spend(double dollars) {
        spent += isSet() ? dollars : 0;
        if (warning.isEmpty() && spent >= WARNING_SHARE * limit) {
            warning = (int) (100 * spent / limit) + "% of the budget is spent: " + describe() + ".";
        }
    }

    /** The same words from when four fifths are spent. */
    public synchronized Optional<String> warning() {
        return Optional.of(warning).filter(words -> !words.isEmpty());
    }

    /** Throws a {@link Failure} if nothing is left. */
    public synchronized void requireRoom(String conversation) {
        if (spent >= limit) {
            throw new Failure(
                    Failure.Kind.ACCOUNT,
                    402,
                    "budget_spent",
                    "the budget is spent: " + describe() + ". To go on with a new one, run: "
                            + commandFor.apply(conversation),
                    null);
        }
    }

    public synchronized String describe() {
        return NumberFormats.dollars(spent) + " of " + NumberFormats.dollars(limit);
    }
}
