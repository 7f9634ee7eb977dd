package codexbridge.gateway;

import codexbridge.base.BoundedCache;
import codexbridge.responses.read.Request;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What has gone wrong of late in each of Codex's threads. Codex retries and compacts by itself, in requests of its own. */
final class ConversationStates {
    private static final int MOST_THREADS = 10_000;
    /** Codex retries four times, and the sum outlasts a limit by the minute. */
    private static final List<Integer> WAITS_IN_SECONDS = List.of(4, 12, 20, 30);

    private static final class Trouble {
        boolean sentToCompact;
        int rateLimits;
    }

    private final BoundedCache<String, Trouble> troubles = BoundedCache.ofEntries(MOST_THREADS);

    /** Not twice running: that would mean that compacting does not help. */
    synchronized boolean mayCompact(Request request) {
        if (!request.policy().compactsOnDemand() || !request.streams() || request.isCompaction()) {
            return false;
        }
        // A refusal ends Codex's turn, so its next turn gets a chance again.
        Trouble trouble = troubleOf(request);
        trouble.sentToCompact = !trouble.sentToCompact;
        return trouble.sentToCompact;
    }

    /** How long Codex is to wait after a rate limit. The provider's figure is trusted until it has proved too short. */
    synchronized Duration waitAfterRateLimit(Request request, @Nullable Duration asked) {
        int before = troubleOf(request).rateLimits++;
        Duration ours = Duration.ofSeconds(WAITS_IN_SECONDS.get(Math.min(before, WAITS_IN_SECONDS.size() - 1)));
        return asked != null && (before == 0 || asked.compareTo(ours) > 0) ? asked : ours;
    }

    /** A summary alone does not show that compacting has helped. */
    synchronized void recordSuccess(Request request) {
        if (request.isCompaction()) {
            troubleOf(request).rateLimits = 0;
        } else {
            troubles.remove(request.conversationKey());
        }
    }

    private Trouble troubleOf(Request request) {
        return troubles.get(request.conversationKey(), Trouble::new);
    }
}
