package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.mend.Hint;
import codexbridge.mend.Repeats;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * What the adapter itself says to a model. Each note is either kept in the client's history or follows from it, so it
 * stands at the same place in every later request, and the provider's prompt cache holds.
 */
public final class AdapterNotes {

    private static final int MOST_NOTES_ON_A_LOOP = 3;

    private final List<InputItem> items = new ArrayList<>();

    /** Those that have no result yet, by id. */
    private final Map<String, InputItem> calls = new HashMap<>();

    /** The names of what has been added since the model or the user last spoke. */
    private final List<String> latest = new ArrayList<>();

    private Repeats repeats = new Repeats();
    /** Which note on the same loop is due, from 1; 0 for none. */
    private int noteDue;

    private final boolean maySearch;

    private AdapterNotes(boolean maySearch) {
        this.maySearch = maySearch;
    }

    /** The request with hints in its results, and a note after each loop. {@code fresh} is told of each that no earlier request had. Throws a {@link Failure} if the notes have not ended a loop. */
    public static Request withHints(Request request, Consumer<String> fresh) {
        AdapterNotes notes = new AdapterNotes(request.body()
                .path("tools")
                .valueStream()
                .anyMatch(tool -> Json.string(tool, "type").equals(ToolTable.SEARCH)));
        request.input().forEach(notes::add);
        if (notes.noteDue > MOST_NOTES_ON_A_LOOP) {
            throw Failure.badRequest(
                    "the model keeps making the same call with the same result, though it was told so three times. Tell it what to do instead, or choose another model.");
        }
        notes.endResults();
        notes.latest.forEach(fresh);
        return request.with(notes.items);
    }

    /** With the notes that the history keeps in envelopes as developer messages, or in the place of a message that was too long. */
    public static List<InputItem> expanded(List<InputItem> items) {
        List<InputItem> expanded = new ArrayList<>(items.size());
        int sinceLeftOut = 0;
        for (InputItem item : items) {
            String note = item.is(InputItem.Kind.REASONING) ? Envelope.openNote(item.text("encrypted_content")) : "";
            if (note.equals(LongPrompts.LEFT_OUT)) {
                List<InputItem> before = expanded.subList(sinceLeftOut, expanded.size());
                LongPrompts.unanswered(before)
                        .ifPresent(refused -> before.set(before.lastIndexOf(refused), InputItem.message("user", note)));
                sinceLeftOut = expanded.size();
            } else {
                expanded.add(note.isEmpty() ? item : message(note));
            }
        }
        return expanded;
    }

    private void add(InputItem item) {
        if (item.isOutput()) {
            InputItem call = calls.remove(item.text("call_id"));
            items.add(call == null ? item : reviewed(call, item));
            return;
        }
        endResults();
        if (!item.is(InputItem.Kind.INSTRUCTION)) {
            latest.clear();
        }
        if (item.isCall()) {
            calls.put(item.text("call_id"), item);
        } else if (item.is(InputItem.Kind.USER_MESSAGE)) {
            repeats = new Repeats();
        }
        items.add(item);
    }

    private InputItem reviewed(InputItem call, InputItem result) {
        JsonNode output = result.json().path("output");
        noteDue = Math.max(
                noteDue,
                repeats.accept(
                        call.text("name"),
                        call.callInput(),
                        () -> output.isTextual() ? output.asText() : Json.text(output)));
        String name = call.text("name");
        Hint hint = Hint.of(new Hint.Call(
                        name, call::callInput, JsonStrings.startOf(output, Hint.charactersToRead(name)), maySearch))
                .orElse(null);
        if (hint == null) {
            return result;
        }
        latest.add(hint.label());
        return result.with(Json.shallowCopy(result.json()).put("output", output.asText() + "\n\n" + hint.text()));
    }

    /** A note may not stand between the results of one step. */
    private void endResults() {
        if (noteDue > 0) {
            items.add(message(Repeats.NOTE));
            latest.add("repeated-call");
            noteDue = 0;
        }
    }

    /** A note as the model gets it. */
    public static InputItem message(String note) {
        return InputItem.message("developer", note);
    }
}
