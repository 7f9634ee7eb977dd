package codexbridge.responses.write;

import codexbridge.json.Json;
import codexbridge.mend.Dud;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.turn.Envelope;
import java.util.ArrayList;
import java.util.List;

/** Asks a model again after a dud, within the same response. */
public final class DudRetry {
    private DudRetry() {}

    /** The request with a note on the dud. The client is shown why, in an item that brings the note back with it. */
    public static Request askAgain(Request request, Dud dud, EventStream stream) {
        List<InputItem> items = new ArrayList<>(request.input());
        if (request.isCompaction()) {
            // The summary replaces the history, so nothing of this needs keeping.
            items.add(items.size() - (request.triggersCompaction() ? 1 : 0), AdapterNotes.message(dud.note()));
        } else {
            stream.notices().send();
            items.addAll(stream.output().unsettled());
            items.add(AdapterNotes.message(dud.note()));
            OutputItem shown = OutputItem.reasoning(stream);
            shown.append(
                    OutputItem.Channel.SUMMARY, "codex-bridge: " + dud.reason() + "; asking again.", Json.missing());
            shown.json().put("encrypted_content", Envelope.sealNote(dud.note()));
            shown.close("completed");
        }
        stream.output().settle();
        return request.with(items);
    }
}
