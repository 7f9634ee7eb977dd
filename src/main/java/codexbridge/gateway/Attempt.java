package codexbridge.gateway;

import codexbridge.provider.Model;
import codexbridge.responses.HistoryEdits;
import codexbridge.responses.Request;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * One way of asking one model for the answer to a request.
 *
 * @param picturesGone how many of the oldest pictures stay out
 * @param cuts how often the oldest third of the model's steps has been cut off a history that is to be summarised
 */
record Attempt(Request request, Model model, int picturesGone, boolean withReasoning, int cuts) {
    Attempt(Request request, Model model) {
        this(request, model, 0, true, 0);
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
        return new Attempt(request, model, count, withReasoning, cuts);
    }

    Attempt withoutReasoning() {
        return new Attempt(request, model, picturesGone, false, cuts);
    }

    Attempt shorter() {
        return new Attempt(request, model, picturesGone, withReasoning, cuts + 1);
    }
}
