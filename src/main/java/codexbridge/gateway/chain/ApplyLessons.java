package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.attempt.LearnedSettings;
import codexbridge.refusal.NamedLimits;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;

/** Begins with the adjustments that have worked before, and keeps those that work now, and the window that an overflow names. */
public record ApplyLessons(LearnedSettings lessons, Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Outcome outcome = next.respond(lessons.applyTo(attempt), turn);
        if (outcome.isSuccess()) {
            lessons.keep(turn.lastSent());
            if (turn.lastSent().picturesGone() > 0) {
                turn.record().mended("pictures-left-out");
            }
        }
        outcome.refusal(Failure.Kind.OVERFLOW)
                .ifPresent(overflow -> NamedLimits.window(overflow.errorText())
                        .ifPresent(window -> lessons.keepWindow(turn.lastSent(), window)));
        return outcome;
    }
}
