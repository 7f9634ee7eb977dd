package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.refusal.NamedLimits;
import codexbridge.responses.read.SummaryInput;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import org.jspecify.annotations.Nullable;

/**
 * Makes a request for a summary smaller until it fits, since that cannot be had by compacting first. Tools and pictures go, then
 * results are shortened, and only then do the oldest steps go. The newest always stays.
 */
public record FitSummary(Responder next) implements Responder {
    /** Dense text, such as code, has about so many. */
    private static final int CHARACTERS_A_TOKEN = 3;

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Outcome outcome = next.respond(attempt, turn);
        while (attempt.request().isCompaction()
                && turn.hasRequestsLeft()
                && turn.stream().canRetry()) {
            Attempt smaller = outcome.refusal(Failure.Kind.OVERFLOW)
                    .map(overflow -> smaller(turn.lastSent(), overflow, turn.record()))
                    .orElse(null);
            if (smaller == null) {
                break;
            }
            outcome = next.respond(smaller, turn);
        }
        return outcome;
    }

    private static @Nullable Attempt smaller(Attempt failed, Failure overflow, TurnRecord record) {
        if (record.tools() > 0
                && failed.mayOfferToolsForSummary()
                && !failed.model().profile().protocol().isRelayed()) {
            record.mended("summary-without-tools");
            return failed.withoutTools();
        }
        if (failed.picturesGone() < failed.pictures()) {
            record.mended("summary-without-pictures");
            return failed.withPicturesGone(failed.pictures());
        }
        SummaryInput input = failed.summaryInput();
        long window =
                NamedLimits.window(overflow.errorText()).orElse(failed.model().contextWindow());
        long sent = input.lengthAt(failed.longestResult() == 0 ? Integer.MAX_VALUE : failed.longestResult());
        if (failed.longestResult() == 0 || sent > input.lengthAt(SummaryInput.SHORTEST)) {
            record.mended("summary-of-shortened-results");
            return failed.withoutTools()
                    .shortened(input.longestWithin(Math.min(sent * 2 / 3, window * CHARACTERS_A_TOKEN)), 0);
        }
        int left = input.steps() - failed.stepsGone();
        if (left <= 1 || failed.getsSealedSummary()) {
            return null;
        }
        record.mended("summary-of-newer-steps");
        return failed.shortened(SummaryInput.SHORTEST, failed.stepsGone() + (left + 2) / 3);
    }
}
