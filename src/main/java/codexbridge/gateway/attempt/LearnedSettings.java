package codexbridge.gateway.attempt;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.provider.Adjustment.OmitPictures;
import codexbridge.provider.Adjustment.OmitReasoning;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import com.google.common.cache.Cache;
import java.util.Comparator;
import java.util.List;

/**
 * The adjustments that have worked, so that a refusal is paid for once. One that loses nothing is kept for the model, while the
 * process lives. Any other is kept for its conversation alone.
 */
public final class LearnedSettings {
    /** Clients choose the names of models and conversations, so both are bounded. */
    private static final int MOST_MODELS = 256;

    private static final int MOST_CONVERSATIONS = 10_000;

    public record Lesson(Model model, Adjustments adjustments) {}

    private final Cache<String, Lesson> byModel = Caches.ofEntries(MOST_MODELS);
    private final Cache<String, Adjustments> byConversation = Caches.ofEntries(MOST_CONVERSATIONS);

    /** What has been learned of models, in the order of their names. */
    public List<Lesson> ofModels() {
        return byModel.asMap().values().stream()
                .sorted(Comparator.comparing(lesson -> lesson.model().fullName()))
                .toList();
    }

    /** A first attempt, with all that is known of its model and of its conversation. */
    public Attempt applyTo(Attempt first) {
        Request request = first.request();
        Model model = first.model();
        Lesson lesson = byModel.getIfPresent(model.fullName());
        Attempt usual = first.anewWith(lesson == null ? model : model.with(lesson.adjustments()));
        Adjustments known = requireNonNullElse(byConversation.getIfPresent(keyOf(request, model)), Adjustments.NONE);
        int refusedSize = Math.max(
                known.count(OmitPictures.class, OmitPictures::historySize),
                known.count(OmitReasoning.class, OmitReasoning::historySize));
        // A shorter history than the refused one has been compacted or rolled back.
        return usual.trying(known.only(
                        each -> !each.editsHistory() || request.input().size() >= refusedSize))
                .trying(first.adjustments());
    }

    /** Only what has worked is kept, so a wrong guess ends with its request. */
    public synchronized void keep(Attempt accepted) {
        Request request = accepted.request();
        String name = accepted.model().fullName();
        Adjustments ofModel = accepted.lessons()
                .only(each -> !each.editsHistory() && Loss.of(each, request).isEmpty());
        if (!ofModel.isEmpty()) {
            Lesson known =
                    requireNonNullElse(byModel.getIfPresent(name), new Lesson(accepted.usual(), Adjustments.NONE));
            byModel.put(name, new Lesson(known.model(), known.adjustments().plus(ofModel)));
        }
        Adjustments lossy = accepted.lessons()
                .only(each -> Loss.of(each, request).isPresent() && !(each.editsHistory() && request.isCompaction()));
        // Without a thread, nothing tells one client's conversation from another's.
        if (lossy.isEmpty() || request.threadId().isEmpty()) {
            byConversation.invalidate(keyOf(request, accepted.model()));
        } else {
            byConversation.put(keyOf(request, accepted.model()), lossy);
        }
    }

    /** The answer's format is part of it, since the refusal of one schema says nothing of the next. */
    private static String keyOf(Request request, Model model) {
        String format =
                request.asksForJson() ? Json.text(request.body().path("text").path("format")) : "";
        return request.conversationKey() + Ids.digest(model.fullName() + format);
    }
}
