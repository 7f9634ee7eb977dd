package codexbridge.responses.read;

import codexbridge.mend.Repeats;
import codexbridge.turn.Envelope;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * What the adapter itself says to a model. Each note is either kept in the client's history or follows from it, so it
 * stands at the same place in every later request, and the provider's prompt cache holds.
 */
public final class AdapterNotes {
    private AdapterNotes() {}

    /** The request with its notes as developer messages. {@code fresh} is told of one that no earlier request had. */
    public static Request spelledOut(Request request, Consumer<String> fresh) {
        List<InputItem> items = new ArrayList<>(request.input().size() + 1);
        boolean watched = request.policy().reviewsReplies();
        Repeats repeats = new Repeats();
        boolean due = false;
        boolean afterResult = false;
        for (InputItem item : request.input()) {
            if (due && afterResult && !item.isOutput()) {
                items.add(message(Repeats.NOTE));
                due = false;
            }
            afterResult = item.isOutput();
            if (watched
                    && (item.isCall()
                            || item.is(InputItem.Kind.WEB_SEARCH_CALL)
                            || item.is(InputItem.Kind.OTHER_CALL))) {
                due |= repeats.accept(item.text("name"), item.callInput());
            } else if (item.is(InputItem.Kind.USER_MESSAGE)) {
                repeats = new Repeats();
            }
            String note = item.is(InputItem.Kind.REASONING) ? Envelope.openNote(item.text("encrypted_content")) : "";
            items.add(note.isEmpty() ? item : message(note));
        }
        if (due && afterResult) {
            items.add(message(Repeats.NOTE));
            fresh.accept("repeated-call");
        }
        return request.with(items);
    }

    /** A note as the model gets it. */
    public static InputItem message(String note) {
        return InputItem.message("developer", note);
    }
}
