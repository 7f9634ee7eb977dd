package codexbridge.gateway;

import codexbridge.json.Json;
import codexbridge.provider.Lines;
import codexbridge.provider.Model;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/**
 * One way of asking one model for the answer to a request.
 *
 * @param lessons the settings that this attempt tries beyond those that the model had; never changed in place
 * @param duds how many replies to this request have been duds
 * @param cuts how often the oldest third of the model's steps has been cut off a history that is to be summarised
 */
record Attempt(Request request, Model model, ObjectNode lessons, Omissions omissions, int duds, int cuts) {
    private static final int MOST_DUDS = 2;

    Attempt(Request request, Model model, Omissions omissions) {
        this(request, model, Json.object(), omissions, 0, 0);
    }

    /** The request as the wire is to read it. */
    Request edited() {
        List<InputItem> items = HistoryEdits.withoutOldestPictures(request.input(), picturesGone(), "[image]");
        return request.with(HistoryEdits.withoutReasoning(items, omissions.reasoningBefore()));
    }

    int pictures() {
        return HistoryEdits.countPictures(request.input());
    }

    /** Over a limit, the oldest go a quarter of it at a time, since each going costs the prompt cache. */
    int picturesGone() {
        Long most = model.traits().maxImages();
        if (most == null || !request.policy().mayOmitInput()) {
            return omissions.pictures();
        }
        long batch = Math.max(1, most / 4);
        return (int) Math.max(omissions.pictures(), (pictures() - most + batch - 1) / batch * batch);
    }

    /** The same attempt if the user has set any of these keys: their word stands. */
    Attempt trying(JsonNode lines) {
        return lines.isEmpty() || model.isSetByUser(lines)
                ? this
                : new Attempt(
                        request, model.with(lines), Lines.merge(lessons.deepCopy(), lines), omissions, duds, cuts);
    }

    /** All in which it can differ from another attempt at the same request. */
    List<Object> settings() {
        return List.of(model.fullName(), model.traits(), omissions, duds, cuts);
    }

    Attempt withPicturesGone(int count) {
        return omitting(count, omissions.reasoningBefore());
    }

    Attempt withoutReasoning() {
        return omitting(omissions.pictures(), request.input().size());
    }

    Attempt shorter() {
        return new Attempt(request, model, lessons, omissions, duds, cuts + 1);
    }

    boolean mayAskAgain() {
        return duds < MOST_DUDS;
    }

    Attempt askingAgain(Request withNote) {
        return new Attempt(withNote, model, lessons, omissions, duds + 1, cuts);
    }

    private Attempt omitting(int pictures, int reasoningBefore) {
        return new Attempt(
                request,
                model,
                lessons,
                new Omissions(pictures, reasoningBefore, request.input().size()),
                duds,
                cuts);
    }
}
