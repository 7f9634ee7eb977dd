package codexbridge.gateway;

import codexbridge.provider.Lines;
import codexbridge.provider.Model;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** The settings that refusals have taught, by model, for as long as the process lives. Each is paid for once. */
public final class LearnedSettings {
    /** Clients choose the names of models. */
    private static final int MOST_MODELS = 256;

    public record Lesson(Model model, ObjectNode lines) {}

    private final Map<String, Lesson> byModel = new ConcurrentSkipListMap<>();

    public List<Lesson> all() {
        return List.copyOf(byModel.values());
    }

    Model applyTo(Model model) {
        Lesson lesson = byModel.get(model.fullName());
        return lesson == null ? model : model.with(lesson.lines());
    }

    /** Only what has worked is kept, so a wrong guess ends with its request. */
    void keep(Attempt accepted) {
        if (!accepted.lessons().isEmpty() && byModel.size() < MOST_MODELS) {
            byModel.merge(
                    accepted.model().fullName(),
                    new Lesson(accepted.model(), accepted.lessons()),
                    (known, fresh) ->
                            new Lesson(known.model(), Lines.merge(known.lines().deepCopy(), fresh.lines())));
        }
    }
}
