package codexbridge.gateway.attempt;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Adjustments;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import com.fasterxml.jackson.databind.node.LongNode;
import com.google.common.cache.Cache;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The adjustments that have worked, so that a refusal is met once. One that loses nothing is kept for the model, while the process
 * lives. Any other is kept for its conversation alone, and only on proof: a refusal that named it, or three in a row that it cured.
 */
public final class LearnedSettings {
    /** Clients choose the names of models and conversations, so both are bounded. */
    private static final int MOST_MODELS = 256;

    private static final int MOST_CONVERSATIONS = 10_000;
    private static final int PROOF = 3;

    public record Lesson(Model model, Adjustments adjustments) {}

    /** {@code inARow} counts the requests that have needed each loss which is not yet kept. */
    private record Losses(Adjustments kept, Map<Loss, Integer> inARow, int historySize) {
        static final Losses NONE = new Losses(Adjustments.NONE, Map.of(), 0);
    }

    private final Cache<String, Lesson> byModel = Caches.ofEntries(MOST_MODELS);
    private final Cache<String, Lesson> lossesToSave = Caches.ofEntries(MOST_MODELS);
    private final Cache<String, Losses> byConversation = Caches.ofEntries(MOST_CONVERSATIONS);

    /** What has been learned of models, in the order of their names. */
    public List<Lesson> ofModels() {
        return byModel.asMap().values().stream()
                .sorted(Comparator.comparing(lesson -> lesson.model().fullName()))
                .toList();
    }

    /** With those of the proven losses that are a server's ways, and so may be saved in its profile when the user asks. */
    public Adjustments toSave(Model model) {
        return adjustmentsIn(byModel, model).plus(adjustmentsIn(lossesToSave, model));
    }

    /** A first attempt, with all that is known of its model and of its conversation. */
    public Attempt applyTo(Attempt first) {
        Request request = first.request();
        Adjustments ofModel = adjustmentsIn(byModel, first.model());
        Losses known = lossesOf(request, first.model());
        // A shorter history than the refused one has been compacted or rolled back, and has room again.
        boolean hasShrunk = request.input().size() < known.historySize();
        return first.anewWith(ofModel.isEmpty() ? first.model() : first.model().with(ofModel))
                .trying(known.kept()
                        .only(each -> !hasShrunk
                                || !(each.editsHistory()
                                        || Loss.of(each, request).equals(Optional.of(Loss.OUTPUT_ROOM)))))
                .trying(first.adjustments());
    }

    /** Only what has worked is kept, so a wrong guess ends with its request. */
    public synchronized void keep(Attempt accepted) {
        Request request = accepted.request();
        Adjustments settings = accepted.lessons().only(each -> !each.editsHistory());
        add(byModel, accepted, settings.only(each -> Loss.of(each, request).isEmpty()));
        add(
                lossesToSave,
                accepted,
                settings.only(each ->
                        Loss.of(each, request).filter(Loss::isAServersWay).isPresent()));
        // Without a thread, nothing tells one client's conversation from another's.
        if (request.threadId().isEmpty() || request.isCompaction()) {
            return;
        }
        Losses before = lossesOf(request, accepted.model());
        Map<Loss, Integer> inARow = new EnumMap<>(Loss.class);
        List<Adjustment> kept = new ArrayList<>();
        for (Adjustment each : accepted.adjustments().all()) {
            Loss.of(each, request).ifPresent(loss -> {
                int times = before.inARow().getOrDefault(loss, 0) + 1;
                if (times >= PROOF || accepted.lessons().all().contains(each)) {
                    kept.add(each);
                } else {
                    inARow.put(loss, times);
                }
            });
        }
        Adjustments all = accepted.lessons()
                .only(each -> Loss.of(each, request).isPresent())
                .plus(new Adjustments(kept));
        if (all.isEmpty() && inARow.isEmpty()) {
            byConversation.invalidate(keyOf(request, accepted.model()));
        } else {
            byConversation.put(
                    keyOf(request, accepted.model()),
                    new Losses(all, inARow, request.input().size()));
        }
    }

    /** A provider that names a smaller window than we knew of knows best. */
    public void keepWindow(Attempt refused, long window) {
        if (window < refused.model().contextWindow() || !refused.model().hasKnownWindow()) {
            add(byModel, refused, Adjustments.setting(ListedModel.WINDOW, LongNode.valueOf(window)));
        }
    }

    private Losses lossesOf(Request request, Model model) {
        return requireNonNullElse(byConversation.getIfPresent(keyOf(request, model)), Losses.NONE);
    }

    private static Adjustments adjustmentsIn(Cache<String, Lesson> lessons, Model model) {
        Lesson lesson = lessons.getIfPresent(model.fullName());
        return lesson == null ? Adjustments.NONE : lesson.adjustments();
    }

    private static void add(Cache<String, Lesson> lessons, Attempt accepted, Adjustments more) {
        if (!more.isEmpty()) {
            lessons.asMap()
                    .merge(
                            accepted.model().fullName(),
                            new Lesson(accepted.usual(), more),
                            (known, added) -> new Lesson(
                                    known.model(), known.adjustments().plus(more)));
        }
    }

    /** The answer's format is part of it, since the refusal of one schema says nothing of the next. */
    private static String keyOf(Request request, Model model) {
        String format =
                request.asksForJson() ? Json.text(request.body().path("text").path("format")) : "";
        return request.conversationKey() + Ids.digest(model.fullName() + format);
    }
}
