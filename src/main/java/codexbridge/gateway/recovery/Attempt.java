package codexbridge.gateway.recovery;

import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Adjustment.OmitPictures;
import codexbridge.provider.Adjustment.OmitReasoning;
import codexbridge.provider.Adjustment.OmitSteps;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.provider.Refusals;
import codexbridge.provider.RefusedRequest;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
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
 * @param usual the model as a new conversation would ask it
 * @param model with the adjustments
 * @param adjustments those that this attempt tries, and those that its conversation has needed before
 * @param lessons those of them that are to outlast the request, if it is accepted
 * @param duds how many replies to this request have been duds
 */
public record Attempt(
        Request request, Model usual, Model model, Adjustments adjustments, Adjustments lessons, int duds) {
    private static final int MOST_DUDS = 2;

    /** A server that does not know these may skip them, which leaves the model without its task or its tools. */
    private static final Set<InputItem.Kind> EASILY_DROPPED = EnumSet.of(
            InputItem.Kind.AGENT_MESSAGE, InputItem.Kind.ADDITIONAL_TOOLS, InputItem.Kind.COMPACTION_TRIGGER);

    private static final String NO_PICTURE =
            "[image] (left out, as the provider would not take it: you cannot see it, so do not guess what it shows)";

    static Attempt first(Request request, Model usual) {
        return new Attempt(request, usual, usual, Adjustments.NONE, Adjustments.NONE, 0);
    }

    /** The request as the wire is to read it. */
    public Request edited() {
        List<InputItem> items = HistoryEdits.withoutOldestPictures(
                request.input(), picturesGone(), request.policy().mayOmitInput() ? NO_PICTURE : "[image]");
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

    /** Whether a Responses server gets the request through the plain wire, and not as it came. */
    public boolean isPlain() {
        return request.policy().translatesForRelays()
                && model.mayNeedTranslation()
                && (Objects.equals(model.settings().abilities().plainResponses(), true)
                        || (model.mayLackCodexForms()
                                && request.input().stream().anyMatch(item -> EASILY_DROPPED.contains(item.kind()))));
    }

    /** What this failure of the attempt means, and what may help. */
    public Refusals.Diagnosis diagnose(Failure failure) {
        List<JsonNode> written = List.of(
                Json.shallowCopy(request.body()).put("model", model.id()).set("input", request.inputJson()));
        return model.profile().refusals().diagnose(failure, new RefusedRequest(written, model.contextWindow()));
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
        if (usual.mayHaveVision() && !model.mayHaveVision()) {
            return pictures();
        }
        int refused = adjustments.count(OmitPictures.class, OmitPictures::oldest);
        refused = refused == 0 ? 0 : Math.min(refused, pictures());
        Long most = model.settings().limits().maxImages();
        if (most == null || !request.policy().mayOmitInput()) {
            return refused;
        }
        long batch = Math.max(1, most / 4);
        return refused + (int) Math.max(0, (pictures() - refused - most + batch - 1) / batch * batch);
    }

    /** Whether the model is known not to see, or nothing is known of that and it has taken none of the pictures. */
    boolean isBlind() {
        return !model.mayHaveVision()
                || (!model.hasKnownVision() && picturesGone() > 0 && picturesGone() == pictures());
    }

    Attempt at(Request other) {
        return new Attempt(other, usual, model, adjustments, lessons, duds);
    }

    /** With more adjustments, unless they would undo what the user has set: their word stands. */
    Attempt trying(Adjustments more) {
        return more.isEmpty() || model.isSetByUser(more)
                ? this
                : new Attempt(request, usual, model.with(more), adjustments.plus(more), lessons.plus(more), duds);
    }

    /** The same attempt, from which nothing will be learned beyond the lessons of an earlier one. */
    Attempt teachingNoMoreThan(Attempt earlier) {
        return new Attempt(request, usual, model, adjustments, earlier.lessons, duds);
    }

    Attempt withPicturesGone(int count) {
        return count == 0
                ? this
                : trying(Adjustments.of(new OmitPictures(count, request.input().size())));
    }

    Attempt inPlainForms() {
        return model.mayNeedTranslation() ? trying(Adjustments.setting(Model.PLAIN_RESPONSES, BooleanNode.TRUE)) : this;
    }

    Attempt withoutTools() {
        return trying(Adjustments.of(new Adjustment.OmitTools()));
    }

    Attempt withoutOldThinking() {
        return trying(Adjustments.of(new OmitReasoning(request.input().size())));
    }

    Attempt askingAgain(Request withNote) {
        return new Attempt(withNote, usual, model, adjustments, lessons, duds + 1);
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
                && Set.copyOf(omissions()).equals(Set.copyOf(other.omissions()))
                && duds == other.duds;
    }

    private List<Adjustment> omissions() {
        return adjustments.only(Adjustment::editsHistory).all();
    }
}
