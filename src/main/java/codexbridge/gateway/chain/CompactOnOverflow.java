package codexbridge.gateway.chain;

import codexbridge.base.Caches;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import com.google.common.cache.Cache;

/** Has Codex compact a history that has overflowed. It is not asked twice running, which would mean that compacting does not help. */
public final class CompactOnOverflow implements Responder {
    private static final int MOST_THREADS = 10_000;

    private final Cache<String, Boolean> sentToCompact = Caches.ofEntries(MOST_THREADS);
    private final Responder next;

    public CompactOnOverflow(Responder next) {
        this.next = next;
    }

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Request request = attempt.request();
        String thread = request.conversationKey();
        boolean wasSent = sentToCompact.getIfPresent(thread) != null;
        if (request.isCompaction()) {
            // With its tools, this is all that has just overflowed, and more.
            return next.respond(wasSent ? attempt.withoutTools() : attempt, turn);
        }
        Outcome outcome = next.respond(attempt, turn);
        boolean overflowed = outcome instanceof Outcome.Refused refused
                && refused.failure().kind() == Failure.Kind.OVERFLOW
                && request.streams();
        if (overflowed && !wasSent) {
            sentToCompact.put(thread, true);
            turn.record().mended("overflow-compaction");
            return turn.stream().demandCompaction(turn.lastSent().model().contextWindow());
        }
        // A refusal ends Codex's turn, so its next turn gets a chance again.
        if (overflowed || outcome.isSuccess()) {
            sentToCompact.invalidate(thread);
        }
        return outcome;
    }
}
