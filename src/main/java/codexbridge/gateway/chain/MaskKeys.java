package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.responses.read.KeyMask;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Outcome;
import java.util.Map;
import java.util.function.Supplier;

/** Takes keys out of the history, and tells the user once. {@code keys} gives each with the name that stands in for it. */
public record MaskKeys(Supplier<Map<String, String>> keys, Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        KeyMask mask = new KeyMask(keys.get());
        Request masked = mask.applyTo(attempt.request());
        turn.stream().notices().announceWithAnyReply(attempt.request(), mask.notices());
        return next.respond(attempt.at(masked), turn);
    }
}
