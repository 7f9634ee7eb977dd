package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Outcome;

/** Puts hints and notes for the model into the history, and takes out what is left there from another model's prompt. */
public record AddHints(Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Request request = HistoryEdits.withoutLeftovers(attempt.request());
        return next.respond(attempt.at(AdapterNotes.withHints(request, turn.record()::mended)), turn);
    }
}
