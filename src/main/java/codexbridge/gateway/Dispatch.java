package codexbridge.gateway;

import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;

/** An attempt in its provider's format, ready to be sent. */
sealed interface Dispatch permits Translation, Relaying {
    static Dispatch of(Attempt attempt, ProviderCall call) {
        Wire wire = Translation.wireOf(attempt.model().profile());
        return wire == null ? new Relaying(attempt, call) : new Translation(attempt, wire, call);
    }

    WireRequest lowered();

    /** Returns once the response has ended, or throws a {@link Failure} and leaves it open. */
    void send();
}
