package codexbridge.turn;

import java.util.List;

/**
 * How a provider finished. Only a complete reply has calls, because a client runs them at once.
 *
 * @param reason the provider's finish reason, or its words for a {@code FILTERED} reply
 */
public record Ending(Stop stop, String reason, List<Item.Call> calls) {
    private static final List<String> CALLING = List.of("tool_call", "tool_calls", "function_call", "tool_use");

    public enum Stop {
        COMPLETE,
        OUTPUT_LIMIT,
        FILTERED
    }

    public Ending {
        calls = stop == Stop.COMPLETE ? List.copyOf(calls) : List.of();
    }

    /** Whether the provider says that the model stopped to call a tool. */
    public boolean promisesCalls() {
        return CALLING.contains(reason);
    }
}
