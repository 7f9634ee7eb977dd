package codexbridge.gateway.recovery;

import codexbridge.provider.Adjustment;
import codexbridge.provider.Adjustment.OmitPictures;
import codexbridge.provider.Adjustment.OmitReasoning;
import codexbridge.provider.Adjustment.OmitSteps;
import codexbridge.provider.Adjustment.Scope;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import java.util.List;

/**
 * One way of asking one model for the answer to a request.
 *
 * @param adjustments those that this attempt tries, and those that its conversation has needed before
 * @param duds how many replies to this request have been duds
 */
public record Attempt(Request request, Model model, Adjustments adjustments, int duds) {
    private static final int MOST_DUDS = 2;

    /** The request as the wire is to read it. */
    public Request edited() {
        List<InputItem> items = HistoryEdits.withoutOldestPictures(request.input(), picturesGone(), "[image]");
        return request.with(HistoryEdits.withoutReasoning(
                items, adjustments.count(OmitReasoning.class, OmitReasoning::historySize)));
    }

    /** How often the oldest third of the model's steps is to be cut off the history. */
    public int cuts() {
        return adjustments.count(OmitSteps.class, OmitSteps::times);
    }

    public boolean mayAskAgain() {
        return duds < MOST_DUDS;
    }

    int pictures() {
        return HistoryEdits.countPictures(request.input());
    }

    /** Over a limit, the oldest go a quarter of it at a time, since each going costs the prompt cache. */
    int picturesGone() {
        int refused = adjustments.count(OmitPictures.class, OmitPictures::oldest);
        Long most = model.traits().maxImages();
        if (most == null || !request.policy().mayOmitInput()) {
            return refused;
        }
        long batch = Math.max(1, most / 4);
        return (int) Math.max(refused, (pictures() - most + batch - 1) / batch * batch);
    }

    /** With more adjustments, unless they would undo what the user has set: their word stands. */
    Attempt trying(Adjustments more) {
        return more.isEmpty() || model.isSetByUser(more)
                ? this
                : new Attempt(request, model.with(more), adjustments.plus(more), duds);
    }

    Attempt trying(Adjustment omission) {
        return new Attempt(request, model, adjustments.plus(Adjustments.of(omission)), duds);
    }

    Attempt withPicturesGone(int count) {
        return trying(new OmitPictures(count, request.input().size()));
    }

    Attempt askingAgain(Request withNote) {
        return new Attempt(withNote, model, adjustments, duds + 1);
    }

    /** Whether both ask the same model in the same way, by whichever adjustments they came to that. */
    boolean repeats(Attempt other) {
        return model.fullName().equals(other.model.fullName())
                && model.traits().equals(other.model.traits())
                && adjustments.within(Scope.CONVERSATION).equals(other.adjustments.within(Scope.CONVERSATION))
                && cuts() == other.cuts()
                && duds == other.duds;
    }
}
