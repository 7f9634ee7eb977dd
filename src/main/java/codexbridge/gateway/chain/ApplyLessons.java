package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.attempt.LearnedSettings;
import codexbridge.responses.write.Outcome;

/** Begins with the adjustments that have worked before, and keeps those that work now. */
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
        return outcome;
    }
}
