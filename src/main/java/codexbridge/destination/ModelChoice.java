package codexbridge.destination;

import codexbridge.responses.read.Request;

/** A model and an effort, as Codex asks for them; either may be "". */
public record ModelChoice(String model, String effort) {
    public static ModelChoice of(Request request) {
        return new ModelChoice(request.model(), request.effort());
    }

    public Request applyTo(Request request) {
        return model.equals(request.model()) && effort.equals(request.effort())
                ? request
                : request.withModel(model, effort);
    }
}
