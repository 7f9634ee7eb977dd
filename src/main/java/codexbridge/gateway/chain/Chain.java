package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.responses.read.InputPolicy;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Outcome;
import codexbridge.responses.write.ReplyStyle;
import java.util.List;
import java.util.function.UnaryOperator;

/** How one kind of client is served: the links, and the two choices that go with them. */
public record Chain(ReplyStyle style, InputPolicy policy, Responder first) {
    /** {@code links} make each link from the one after it, and are listed from the outermost on. */
    public static Chain of(ReplyStyle style, InputPolicy policy, List<UnaryOperator<Responder>> links, Responder last) {
        Responder next = last;
        for (int i = links.size() - 1; i >= 0; i--) {
            next = links.get(i).apply(next);
        }
        return new Chain(style, policy, next);
    }

    /** The end of the response, which is still open. Throws the {@link Failure} of a request that has no answer. */
    public Outcome.Answered respond(Request request, TurnContext turn) {
        Outcome outcome =
                first.respond(Attempt.first(request, policy, turn.route().next()), turn);
        if (outcome instanceof Outcome.Refused refused) {
            throw refused.failure();
        }
        return (Outcome.Answered) outcome;
    }
}
