package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.attempt.LossNotices;
import codexbridge.responses.write.Outcome;

/** Tells the user what an attempt gives up. Codex keeps that in its history, so each loss is said once in a conversation. */
public record AnnounceLosses(Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        turn.stream().notices().announceOnce(attempt.request(), new LossNotices(attempt).all());
        return next.respond(attempt, turn);
    }
}
