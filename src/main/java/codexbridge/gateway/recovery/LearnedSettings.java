package codexbridge.gateway.recovery;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.BoundedCache;
import codexbridge.provider.Adjustment.OmitPictures;
import codexbridge.provider.Adjustment.OmitReasoning;
import codexbridge.provider.Adjustment.Scope;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import java.util.Comparator;
import java.util.List;

/** The adjustments that have worked, each kept for its scope, so that a refusal is paid for once. */
public final class LearnedSettings {
    /** Clients choose the names of models and conversations, so both are bounded. */
    private static final int MOST_MODELS = 256;

    private static final int MOST_CONVERSATIONS = 10_000;

    public record Lesson(Model model, Adjustments adjustments) {}

    private record Omitted(String model, Adjustments adjustments) {}

    private final BoundedCache<String, Lesson> byModel = BoundedCache.ofEntries(MOST_MODELS);
    private final BoundedCache<String, Omitted> byConversation = BoundedCache.ofEntries(MOST_CONVERSATIONS);

    /** What has been learned of models, in the order of their names. */
    public List<Lesson> ofModels() {
        return byModel.values().stream()
                .sorted(Comparator.comparing(lesson -> lesson.model().fullName()))
                .toList();
    }

    Model applyTo(Model model) {
        Lesson lesson = byModel.get(model.fullName());
        return lesson == null ? model : model.with(lesson.adjustments());
    }

    /** What the conversation must go without. A shorter history than the refused one has been compacted or rolled back. */
    Adjustments ofConversation(Request request, Model model) {
        Omitted known = byConversation.get(request.conversationKey());
        if (known == null || !known.model().equals(model.fullName())) {
            return Adjustments.NONE;
        }
        int refusedSize = Math.max(
                known.adjustments().count(OmitPictures.class, OmitPictures::historySize),
                known.adjustments().count(OmitReasoning.class, OmitReasoning::historySize));
        return request.input().size() >= refusedSize ? known.adjustments() : Adjustments.NONE;
    }

    /** Only what has worked is kept, so a wrong guess ends with its request. */
    synchronized void keep(Attempt accepted) {
        Request request = accepted.request();
        String name = accepted.model().fullName();
        Adjustments ofModel = accepted.adjustments().within(Scope.MODEL);
        if (!ofModel.isEmpty()) {
            Lesson known = requireNonNullElse(byModel.get(name), new Lesson(accepted.model(), Adjustments.NONE));
            byModel.put(name, new Lesson(known.model(), known.adjustments().plus(ofModel)));
        }
        Adjustments omitted = accepted.adjustments().within(Scope.CONVERSATION);
        if (omitted.isEmpty() || request.isCompaction() || request.threadId().isEmpty()) {
            byConversation.remove(request.conversationKey());
        } else {
            byConversation.put(request.conversationKey(), new Omitted(name, omitted));
        }
    }
}
