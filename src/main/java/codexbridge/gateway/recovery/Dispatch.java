package codexbridge.gateway.recovery;

import codexbridge.responses.write.Outcome;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;

/** An attempt in its provider's format, ready to be sent. */
public interface Dispatch {
    /** What would be sent, less the key. */
    WireRequest lowered();

    WireSettings settings();

    /** Sends the request, and writes the reply to the client up to its end. Throws a {@link Failure} if that cannot be reached. */
    Outcome send(String key);
}
