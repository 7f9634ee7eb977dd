package codexbridge.gateway;

import codexbridge.mend.Dud;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import org.jspecify.annotations.Nullable;

/** An attempt in its provider's format, ready to be sent. */
sealed interface Dispatch permits Translation, Relaying {
    static Dispatch of(Attempt attempt, ProviderCall call) {
        Wire wire = Translation.wireOf(attempt.model().profile());
        return wire == null ? new Relaying(attempt, call) : new Translation(attempt, wire, call);
    }

    WireRequest lowered();

    WireSettings settings();

    /** Returns null once the response has ended. After a dud, which it returns, or a {@link Failure}, the response is open. */
    @Nullable
    Dud send();
}
