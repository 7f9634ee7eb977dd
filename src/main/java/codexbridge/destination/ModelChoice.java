package codexbridge.destination;

import codexbridge.responses.read.Request;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A model and an effort, as Codex asks for them; either may be "". */
public record ModelChoice(String model, String effort) {
    public static ModelChoice of(Request request) {
        return new ModelChoice(request.model(), request.effort());
    }

    public Request applyTo(Request request) {
        return equals(of(request)) ? request : request.withModel(model, effort);
    }

    /** The first use of a record's generated one would delay a launch's first turn by several milliseconds. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ModelChoice choice && model.equals(choice.model) && effort.equals(choice.effort);
    }

    @Override
    public int hashCode() {
        return Objects.hash(model, effort);
    }
}
