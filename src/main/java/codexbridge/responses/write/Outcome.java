package codexbridge.responses.write;

import codexbridge.json.Json;
import codexbridge.mend.Dud;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;

/** What one attempt at a response came to. The response is still open. */
public sealed interface Outcome {
    /** The reply will do. {@code event} is to end the response, and {@code response} has all its output, which a provider's event may lack. */
    record Answered(ObjectNode event, ObjectNode response) implements Outcome {
        /** A relayed provider's own failure passes to the client as it is. */
        public boolean isFailure() {
            return Json.string(event, "type").equals("response.failed");
        }
    }

    /** The reply ended cleanly, and will not do. {@code detail} adds to the reason, or is "". */
    record WasDud(Dud dud, String detail) implements Outcome {}

    record Refused(Failure failure) implements Outcome {}

    /** Whether the model has given a reply that will do. */
    default boolean isSuccess() {
        return this instanceof Answered answer && !answer.isFailure();
    }

    /** The failure, if the attempt was refused with one of this kind. */
    default Optional<Failure> refusal(Failure.Kind kind) {
        return this instanceof Refused refused && refused.failure().kind() == kind
                ? Optional.of(refused.failure())
                : Optional.empty();
    }
}
