package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.mend.Repeats;
import codexbridge.responses.write.CallItems;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.JsonNode;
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
        List<JsonNode> items = new ArrayList<>(request.input().size() + 1);
        boolean watched = request.caller().isCodex();
        Repeats repeats = new Repeats();
        boolean due = false;
        boolean afterResult = false;
        for (JsonNode item : request.input()) {
            String type = Json.string(item, "type");
            if (due && afterResult && !type.endsWith("_output")) {
                items.add(message(Repeats.NOTE));
                due = false;
            }
            afterResult = type.endsWith("_output");
            if (watched && type.endsWith("_call")) {
                due |= repeats.accept(Json.string(item, "name"), CallItems.inputOf(item));
            } else if (Json.string(item, "role").equals("user")) {
                repeats = new Repeats();
            }
            String note = type.equals("reasoning") ? Envelope.openNote(Json.string(item, "encrypted_content")) : "";
            items.add(note.isEmpty() ? item : message(note));
        }
        if (due && afterResult) {
            items.add(message(Repeats.NOTE));
            fresh.accept("repeated-call");
        }
        return items.equals(request.input()) ? request : request.with(items);
    }

    /** A note as the model gets it. */
    public static JsonNode message(String note) {
        return Json.typed("message").put("role", "developer").put("content", note);
    }
}
