package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.responses.write.Outcome;

/** A link of a chain. It makes attempts at a reply, through the next link, and never ends the response; the gateway does. */
public interface Responder {
    Outcome respond(Attempt attempt, TurnContext turn);
}
