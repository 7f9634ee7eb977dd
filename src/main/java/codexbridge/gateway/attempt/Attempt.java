package codexbridge.gateway.attempt;

import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Adjustment.OmitPictures;
import codexbridge.provider.Adjustment.OmitReasoning;
import codexbridge.provider.Adjustment.OmitSteps;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.refusal.Refusals;
import codexbridge.refusal.RefusedRequest;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.InputPolicy;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.UserNotices;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * One way of asking one model for the answer to a request.
 *
 * @param asked the request before any words took the place of its pictures
 * @param usual the model as a new conversation would ask it
 * @param model with the adjustments
 * @param adjustments those that this attempt tries, and those that its conversation has needed before
 * @param lessons those of them that are to outlast the request, if it is accepted
 * @param duds how many replies to this request have been duds
 */
public record Attempt(
        Request request,
        Request asked,
        InputPolicy policy,
        Model usual,
        Model model,
        Adjustments adjustments,
        Adjustments lessons,
        int duds) {
    private static final int MOST_DUDS = 2;

    /** A server that does not know these may skip them, which leaves the model without its task or its tools. */
    private static final Set<InputItem.Kind> EASILY_DROPPED = EnumSet.of(
            InputItem.Kind.AGENT_MESSAGE, InputItem.Kind.ADDITIONAL_TOOLS, InputItem.Kind.COMPACTION_TRIGGER);

    public static Attempt first(Request request, InputPolicy policy, Model usual) {
        return new Attempt(request, request, policy, usual, usual, Adjustments.NONE, Adjustments.NONE, 0);
    }

    /** The first attempt at the same request for another model. */
    public Attempt anewWith(Model other) {
        return first(asked, policy, other);
    }

    /** The request as the wire is to read it. */
    public Request edited() {
        List<InputItem> items = HistoryEdits.withoutOldestPictures(
                AdapterNotes.expanded(request.input()), picturesGone(), policy.missingPicture());
        items = HistoryEdits.withoutReasoning(
                items, adjustments.count(OmitReasoning.class, OmitReasoning::historySize));
        Request edited = request.with(UserNotices.removedFrom(items));

        return request.asksForTitle() && !model.getsCodexsOwnRequests()
                ? edited.withModel(request.model(), model.lowestEffort(request.effort()))
                : edited;
    }

    /** Whether a summary may be asked for with tools on offer. A model that keeps calling them gets none at the last try. */
    public boolean mayOfferToolsForSummary() {
        return mayAskAgain() && !adjustments.all().contains(new Adjustment.OmitTools());
    }

    /** Whether a Responses server gets Codex's request through the plain wire, and not as it came. */
    boolean isPlain() {
        return model.mayNeedTranslation()
                && (Objects.equals(model.settings().abilities().plainResponses(), true)
                        || (model.mayLackCodexForms()
                                && request.input().stream().anyMatch(item -> EASILY_DROPPED.contains(item.kind()))));
    }

    /** What this failure of the attempt means, and what may help. */
    public Refusals.Diagnosis diagnose(Failure failure) {
        List<JsonNode> written = List.of(
                Json.shallowCopy(request.body()).put("model", model.id()).set("input", request.inputJson()));
        return new Refusals(model.profile()).diagnose(failure, new RefusedRequest(written, model.contextWindow()));
    }

    /** How often the oldest third of the model's steps is to be cut off the history. */
    public int cuts() {
        return adjustments.count(OmitSteps.class, OmitSteps::times);
    }

    public boolean mayAskAgain() {
        return duds < MOST_DUDS;
    }

    public int pictures() {
        return HistoryEdits.countPictures(request.input());
    }

    /** Over a limit, the oldest go a quarter of it at a time, since each going costs the prompt cache. */
    public int picturesGone() {
        if (usual.mayHaveVision() && !model.mayHaveVision()) {
            return pictures();
        }
        int refused = adjustments.count(OmitPictures.class, OmitPictures::oldest);
        refused = refused == 0 ? 0 : Math.min(refused, pictures());
        Long most = model.settings().limits().maxImages();
        if (most == null || !policy.mayOmit()) {
            return refused;
        }
        long batch = Math.max(1, most / 4);
        return refused + (int) Math.max(0, (pictures() - refused - most + batch - 1) / batch * batch);
    }

    /** Whether the model is known not to see, or nothing is known of that and it has taken none of the pictures. */
    public boolean isBlind() {
        return !model.mayHaveVision()
                || (!model.hasKnownVision() && picturesGone() > 0 && picturesGone() == pictures());
    }

    public Attempt at(Request other) {
        return new Attempt(other, other, policy, usual, model, adjustments, lessons, duds);
    }

    public Attempt describedAs(Request described) {
        return new Attempt(described, asked, policy, usual, model, adjustments, lessons, duds);
    }

    /** With more adjustments, unless they would undo what the user has set: their word stands. */
    Attempt trying(Adjustments more) {
        return more.isEmpty() || model.isSetByUser(more)
                ? this
                : new Attempt(
                        request,
                        asked,
                        policy,
                        usual,
                        model.with(more),
                        adjustments.plus(more),
                        lessons.plus(more),
                        duds);
    }

    /** The same attempt, from which nothing will be learned beyond the lessons of an earlier one. */
    Attempt teachingNoMoreThan(Attempt earlier) {
        return new Attempt(request, asked, policy, usual, model, adjustments, earlier.lessons, duds);
    }

    Attempt withPicturesGone(int count) {
        return count == 0
                ? this
                : trying(Adjustments.of(new OmitPictures(count, request.input().size())));
    }

    Attempt inPlainForms() {
        return model.mayNeedTranslation() ? trying(Adjustments.setting(Model.PLAIN_RESPONSES, BooleanNode.TRUE)) : this;
    }

    public Attempt withoutTools() {
        return trying(Adjustments.of(new Adjustment.OmitTools()));
    }

    Attempt withoutOldThinking() {
        return trying(Adjustments.of(new OmitReasoning(request.input().size())));
    }

    public Attempt askingAgain(Request withNote) {
        return new Attempt(withNote, withNote, policy, usual, model, adjustments, lessons, duds + 1);
    }

    /** Whether this gives up anything that an earlier attempt kept. */
    boolean losesMoreThan(Attempt earlier) {
        return adjustments.all().stream()
                .anyMatch(each -> !earlier.adjustments.all().contains(each)
                        && Loss.of(each, request).isPresent());
    }

    /** Whether both ask the same model in the same way, by whichever adjustments they came to that. */
    boolean repeats(Attempt other) {
        return model.fullName().equals(other.model.fullName())
                && model.settings().equals(other.model.settings())
                && Set.copyOf(omissions()).equals(Set.copyOf(other.omissions()));
    }

    private List<Adjustment> omissions() {
        return adjustments.only(Adjustment::editsHistory).all();
    }
}
