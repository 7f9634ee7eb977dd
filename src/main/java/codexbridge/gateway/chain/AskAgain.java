package codexbridge.gateway.chain;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import java.util.ArrayList;
import java.util.List;

/** Asks the model again after a dud, within the same response. The last dud becomes a failure of the {@code kind} that is given. */
public record AskAgain(Failure.Kind kind, Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Outcome outcome = next.respond(attempt, turn);
        while (outcome instanceof Outcome.WasDud was) {
            Attempt sent = turn.lastSent();
            if (!sent.mayAskAgain() || !turn.hasRequestsLeft()) {
                turn.record().note(was.dud().label());
                return new Outcome.Refused(new Failure(
                        kind,
                        FailureId.DUD,
                        was.dud().reason() + was.detail() + ", though it was asked "
                                + (sent.mayAskAgain() ? "as often as one step allows." : "three times.")
                                + (sent.request().isCompaction() ? " The conversation was left as it is." : "")
                                + " Try again or choose another model; `codex-bridge doctor` tests this one."));
            }
            turn.record().mended(was.dud().label());
            outcome = next.respond(sent.askingAgain(withNote(sent.asked(), was, turn.stream())), turn);
        }
        return outcome;
    }

    /** The request with the dud and a note on it. The client is shown why, in an item that brings the note back with it. */
    private static Request withNote(Request request, Outcome.WasDud was, EventStream stream) {
        String note = was.dud().note() + was.detail();
        List<InputItem> items = new ArrayList<>(request.input());
        if (request.isCompaction()) {
            // The summary replaces the history, so nothing of this needs keeping.
            items.add(items.size() - (request.triggersCompaction() ? 1 : 0), AdapterNotes.message(note));
        } else {
            stream.notices().showAsThought(was.dud().reason() + "; asking again.", Envelope.sealNote(note));
            items.addAll(stream.output().unsettled());
        }
        stream.output().settle();
        return request.with(items);
    }
}
