package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.attempt.Dispatch;
import codexbridge.gateway.attempt.Resends;
import codexbridge.refusal.Refusals;
import codexbridge.responses.write.Outcome;

/** Sends a refused request again with the remedies that {@link Resends} proposes. A refusal that stands has its meaning by then. */
public record RetryRefusals(Dispatch.Factory dispatcher, Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Resends resends = new Resends(
                trial -> dispatcher.of(trial, turn.record()),
                turn.record(),
                turn.step().inVain());
        Outcome outcome = next.respond(attempt, turn);
        while (outcome instanceof Outcome.Refused refused) {
            Refusals.Diagnosis diagnosis = turn.lastSent().diagnose(refused.failure());
            Attempt remedied = turn.mayResend() ? resends.after(turn.lastSent(), diagnosis) : null;
            if (remedied == null) {
                return new Outcome.Refused(resends.standing(diagnosis));
            }
            outcome = next.respond(remedied, turn);
        }
        return outcome;
    }
}
