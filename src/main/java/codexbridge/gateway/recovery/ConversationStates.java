package codexbridge.gateway.recovery;

import codexbridge.base.BoundedCache;
import codexbridge.responses.read.Request;
import codexbridge.turn.Failure;
import java.time.Duration;
import java.util.List;

/** What has gone wrong of late in each of Codex's threads. Codex retries and compacts by itself, in requests of its own. */
public final class ConversationStates {
    private static final int MOST_THREADS = 10_000;
    /** Codex retries four times, and the sum outlasts a limit by the minute. */
    private static final List<Integer> WAITS_IN_SECONDS = List.of(4, 12, 20, 30);

    private static final class Trouble {
        boolean sentToCompact;
        int rateLimits;
    }

    private final BoundedCache<String, Trouble> troubles = BoundedCache.ofEntries(MOST_THREADS);

    /** Whether to have the client compact. It is not asked twice running, which would mean that compacting does not help. */
    synchronized boolean mayCompact(Request request) {
        if (!request.policy().compactsOnDemand() || !request.streams() || request.isCompaction()) {
            return false;
        }
        // A refusal ends Codex's turn, so its next turn gets a chance again.
        Trouble trouble = troubleOf(request);
        trouble.sentToCompact = !trouble.sentToCompact;
        return trouble.sentToCompact;
    }

    /**
     * Gives a rate limit its wait: told of none, Codex would spend all its retries in four seconds. The provider's figure is
     * trusted until it has proved too short.
     */
    synchronized Failure withWait(Request request, Failure failure) {
        if (failure.kind() != Failure.Kind.RATE_LIMIT || !request.policy().errorsAsEvents()) {
            return failure;
        }
        int before = troubleOf(request).rateLimits++;
        Duration ours = Duration.ofSeconds(WAITS_IN_SECONDS.get(Math.min(before, WAITS_IN_SECONDS.size() - 1)));
        Duration asked = failure.retryAfter();
        Duration wait = asked != null && (before == 0 || asked.compareTo(ours) > 0) ? asked : ours;
        return wait.compareTo(RouteFailures.LONGEST_WAIT) > 0
                ? failure.as(Failure.Kind.ACCOUNT, failure.status())
                : failure.retriedAfter(wait);
    }

    /** Whether this is the compaction that {@link #mayCompact} has asked for. */
    synchronized boolean followsOverflow(Request request) {
        return request.isCompaction() && troubleOf(request).sentToCompact;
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
