package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.vision.Described;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;

/** Gives a model that cannot see words in the place of the pictures. The client keeps them, and is told of those that have none. */
public record DescribePictures(Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Attempt withPictures = attempt.at(attempt.asked());
        if (!withPictures.isBlind() || attempt.model().profile().problem() != null) {
            return next.respond(withPictures, turn);
        }
        Described described = turn.described(attempt.asked());
        if (!attempt.policy().mayOmit() && !described.notices().isEmpty()) {
            turn.sending(attempt);
            return new Outcome.Refused(
                    Failure.badRequest(described.notices().get(0) + ". Send it again, or choose a model that sees."));
        }
        turn.stream().notices().attach(described.envelope());
        described.notices().forEach(turn.stream().notices()::announce);
        return next.respond(attempt.describedAs(described.request()), turn);
    }
}
