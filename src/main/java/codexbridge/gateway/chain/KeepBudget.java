package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.provider.Model;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import codexbridge.usage.Budget;

/** Stops a request that costs money once the budget is spent, and takes what each has cost from it. */
public record KeepBudget(Budget budget, Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Model model = attempt.model();
        if (!budget.isSet() || model.isFree()) {
            return next.respond(attempt, turn);
        }
        turn.sending(attempt);
        try {
            if (model.settings().price() == null) {
                throw Failure.badRequest(Budget.withoutPrice(model.profile().name(), model.id()));
            }
            budget.requireRoom(attempt.request().thread().conversationId());
        } catch (Failure failure) {
            turn.stream().notices().withdraw();
            return new Outcome.Refused(failure);
        }
        if (attempt.request().isUsersThread()) {
            turn.stream()
                    .notices()
                    .announceOnce(attempt.request(), budget.warning().stream().toList());
        }
        double before = turn.record().spent();
        try {
            return next.respond(attempt, turn);
        } finally {
            budget.spend(turn.record().spent() - before);
        }
    }
}
