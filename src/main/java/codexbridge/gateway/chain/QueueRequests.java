package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.provider.Profile;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.FailureId;

/** Keeps to the number of requests that a provider takes at once. A refusal of one too many teaches that number, and goes back in the queue. */
public record QueueRequests(ProviderSlots slots, Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Profile profile = attempt.model().profile();
        while (true) {
            int others = slots.take(profile, turn.cancellation());
            Outcome outcome;
            try {
                outcome = next.respond(attempt, turn);
            } finally {
                others = Math.max(others, slots.giveBack(profile));
            }
            if (others == 0
                    || !(outcome instanceof Outcome.Refused refused)
                    || !turn.mayResend()
                    || attempt.diagnose(refused.failure()).failure().id() != FailureId.TOO_MANY_AT_ONCE) {
                return outcome;
            }
            turn.record().mended("queued");
            slots.learn(profile, others);
        }
    }
}
