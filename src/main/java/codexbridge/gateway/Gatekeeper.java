package codexbridge.gateway;

import codexbridge.provider.Routing;
import codexbridge.responses.read.Request;
import codexbridge.turn.Cancellation;
import java.util.List;

/** Decides where a request may go, before anything of it is sent. */
public interface Gatekeeper {
    Gatekeeper OPEN = (asked, turn) -> asked;

    /**
     * A request with the providers that it may reach.
     *
     * @param notices what its user is to be told of that
     */
    record Admission(Request request, Routing providers, List<String> notices) {
        public Admission with(Request other) {
            return new Admission(other, providers, notices);
        }
    }

    /** May name another model, or fewer providers. Throws a {@link Failure} if the request is to go nowhere. */
    Admission admit(Admission asked, Cancellation turn);

    default Gatekeeper then(Gatekeeper next) {
        return (asked, turn) -> next.admit(admit(asked, turn), turn);
    }
}
