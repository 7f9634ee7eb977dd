package codexbridge.gateway;

import codexbridge.provider.Model;
import codexbridge.responses.HistoryEdits;
import codexbridge.responses.Request;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * One way of asking one model for the answer to a request.
 *
 * @param duds how many replies to this request have been duds
 * @param picturesGone how many of the oldest pictures stay out
 * @param cuts how often the oldest third of the model's steps has been cut off a history that is to be summarised
 */
record Attempt(Request request, Model model, int duds, int picturesGone, boolean withReasoning, int cuts) {
    private static final int MOST_DUDS = 2;

    Attempt(Request request, Model model) {
        this(request, model, 0, 0, true, 0);
    }

    /** The request as the wire is to read it. */
    Request edited() {
        List<JsonNode> items = HistoryEdits.withoutOldestPictures(request.input(), picturesGone, "[image]");
        return request.with(withReasoning ? items : HistoryEdits.withoutReasoning(items));
    }

    int pictures() {
        return HistoryEdits.countPictures(request.input());
    }

    Attempt withPicturesGone(int count) {
        return new Attempt(request, model, duds, count, withReasoning, cuts);
    }

    Attempt withoutReasoning() {
        return new Attempt(request, model, duds, picturesGone, false, cuts);
    }

    Attempt shorter() {
        return new Attempt(request, model, duds, picturesGone, withReasoning, cuts + 1);
    }

    boolean mayAskAgain() {
        return duds < MOST_DUDS;
    }

    Attempt askingAgain(Request withNote) {
        return new Attempt(withNote, model, duds + 1, picturesGone, withReasoning, cuts);
    }
}
