package codexbridge.gateway;

import codexbridge.responses.Request;
import codexbridge.turn.Ids;
import java.util.LinkedHashSet;
import java.util.Set;

/** Lets Codex be sent to compact after an overflow, but not twice running: that would mean compacting does not help. */
final class OverflowGuard {
    private static final int MOST_THREADS = 10_000;

    private final Set<String> compacted = new LinkedHashSet<>();

    boolean mayCompact(Request request) {
        if (!request.caller().isCodex() || !request.streams() || request.isCompaction()) {
            return false;
        }
        String thread = keyOf(request);
        synchronized (this) {
            if (compacted.size() >= MOST_THREADS) {
                compacted.remove(compacted.iterator().next());
            }
            // The refusal ends Codex's turn, so its next turn gets a chance again.
            return !compacted.remove(thread) && compacted.add(thread);
        }
    }

    synchronized void recordSuccess(Request request) {
        if (!compacted.isEmpty() && !request.isCompaction()) {
            compacted.remove(keyOf(request));
        }
    }

    private static String keyOf(Request request) {
        return Ids.digest(request.caller().owner() + "\n" + request.threadId());
    }
}
