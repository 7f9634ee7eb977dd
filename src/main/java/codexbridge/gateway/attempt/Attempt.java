package codexbridge.gateway.attempt;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Adjustment.OmitPictures;
import codexbridge.provider.Adjustment.OmitReasoning;
import codexbridge.provider.Adjustment.Shorten;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.provider.Protocol;
import codexbridge.refusal.Refusals;
import codexbridge.refusal.RefusedRequest;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.InputPolicy;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.SummaryGaps;
import codexbridge.responses.read.SummaryInput;
import codexbridge.responses.read.UserNotices;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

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
    private static final String REFUSED_PICTURE =
            "[image] (left out, as the provider would not take it: you cannot see it, so do not guess what it shows)";

    public static Attempt first(Request request, InputPolicy policy, Model usual) {
        return new Attempt(request, request, policy, usual, usual, Adjustments.NONE, Adjustments.NONE, 0);
    }

    /** The first attempt at the same request for another model. */
    public Attempt anewWith(Model other) {
        return first(asked, policy, other);
    }

    /** The request as the wire is to read it. Throws a {@link Failure} if a program's pictures cannot be in it. */
    public Request edited() {
        if (!policy.mayOmit() && !model.mayHaveVision() && pictures() > 0) {
            throw Failure.badRequest(
                    model.id()
                            + " cannot see pictures. Leave them out, choose a model that sees, or have them described with --vision.");
        }
        List<InputItem> items = HistoryEdits.withoutOldestPictures(
                AdapterNotes.expanded(request.input()),
                picturesGone(),
                usual.mayHaveVision() ? REFUSED_PICTURE : "[image]");
        items = HistoryEdits.withoutReasoning(
                items, adjustments.count(OmitReasoning.class, OmitReasoning::historySize));
        items = UserNotices.removedFrom(items);
        Request edited = request.with(
                longestResult() == 0 ? items : new SummaryInput(items).reduced(longestResult(), stepsGone()));
        return request.asksForTitle() && !model.getsCodexsOwnRequests()
                ? edited.withModel(request.model(), model.lowestEffort(request.effort()))
                : edited;
    }

    /** What a summary is made from, before anything of it is shortened. */
    public SummaryInput summaryInput() {
        return new SummaryInput(HistoryEdits.withoutReasoning(
                AdapterNotes.expanded(request.input()), request.input().size()));
    }

    /** The lines that are to end a summary. */
    public List<String> summaryGaps() {
        if (!request.isCompaction()) {
            return List.of();
        }
        Stream<String> own = Stream.of(
                stepsGone() > 0
                        ? SummaryGaps.ofSteps(stepsGone(), summaryInput().steps())
                        : "",
                longestResult() > 0 ? SummaryGaps.SHORTENED : "",
                picturesGone() > 0 && !policy.mayOmit() ? SummaryGaps.WITHOUT_PICTURES : "");
        return Lists.concat(
                SummaryGaps.ofStepsIn(request.input()),
                own.filter(line -> !line.isEmpty()).toList());
    }

    /** Whether a summary may be asked for with tools on offer. A model that keeps calling them gets none at the last try. */
    public boolean mayOfferToolsForSummary() {
        return mayAskAgain() && !adjustments.all().contains(new Adjustment.OmitTools());
    }

    /** What this failure of the attempt means, and what may help. */
    public Refusals.Diagnosis diagnose(Failure failure) {
        List<JsonNode> written = List.of(
                Json.shallowCopy(request.body()).put("model", model.id()).set("input", request.inputJson()));
        return new Refusals(model.profile()).diagnose(failure, new RefusedRequest(written, model.contextWindow()));
    }

    /** The length to which results are shortened for a summary; 0 if they are whole. */
    public int longestResult() {
        return adjustments.count(Shorten.class, Shorten::longest);
    }

    public int stepsGone() {
        return adjustments.count(Shorten.class, Shorten::stepsGone);
    }

    public Attempt shortened(int longest, int stepsGone) {
        return withoutOldThinking().trying(Adjustments.of(new Shorten(longest, stepsGone)));
    }

    /** Whether a summary would be sealed by the provider, so that nothing could be added to it. */
    public boolean getsSealedSummary() {
        return request.triggersCompaction()
                && model.profile().protocol().isRelayed()
                && !(policy.mayOmit() && model.getsPlainForms());
    }

    public boolean mayAskAgain() {
        return duds < MOST_DUDS;
    }

    public int pictures() {
        return HistoryEdits.countPictures(request.input());
    }

    /** Over a limit, the oldest go a quarter of it at a time, since each going costs the prompt cache. */
    public int picturesGone() {
        if (!model.mayHaveVision()) {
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

    /** The same attempt, of whose changes since an earlier one only those that lose nothing are to be learned. */
    Attempt losingOnlyForNow(Attempt earlier) {
        Adjustments kept =
                earlier.lessons.plus(lessons.only(each -> Loss.of(each, request).isEmpty()));
        return new Attempt(request, asked, policy, usual, model, adjustments, kept, duds);
    }

    public Attempt withPicturesGone(int count) {
        return count == 0 ? this : trying(Adjustments.of(new OmitPictures(count)));
    }

    Attempt inPlainForms() {
        return model.mayNeedTranslation() ? trying(Adjustments.setting(Model.PLAIN_RESPONSES, BooleanNode.TRUE)) : this;
    }

    public Attempt withoutTools() {
        return trying(Adjustments.of(new Adjustment.OmitTools()));
    }

    Attempt withoutChatsCacheMarks() {
        return model.settings().protocol() == Protocol.CHAT
                ? trying(Adjustments.setting(Model.CACHE_MARKS, BooleanNode.FALSE))
                : this;
    }

    Attempt withoutOldThinking() {
        return trying(Adjustments.of(new OmitReasoning(request.input().size())));
    }

    public Attempt askingAgain(Request withNote) {
        return new Attempt(withNote, withNote, policy, usual, model, adjustments, lessons, duds + 1);
    }

    /** Whether this gives up anything that an earlier attempt kept. */
    boolean losesMoreThan(Attempt earlier) {
        return changesSince(earlier).anyMatch(each -> Loss.of(each, request).isPresent());
    }

    Stream<Adjustment> changesSince(Attempt earlier) {
        return adjustments.all().stream()
                .filter(each -> !earlier.adjustments.all().contains(each));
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
