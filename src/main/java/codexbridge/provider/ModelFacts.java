package codexbridge.provider;

import codexbridge.turn.Cancellation;

/** Adds what a model's provider says of it. That may take a wait, which the turn can cancel, and may throw a {@link Failure}. */
public interface ModelFacts {
    ModelFacts NONE = (model, turn) -> model;

    Model addTo(Model model, Cancellation turn);
}
