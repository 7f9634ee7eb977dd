package codexbridge.wire;

import codexbridge.provider.Model;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.Ending;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A provider format. An implementation holds no state. */
public interface Wire extends WireSettings {
    /** A pure function of its arguments. The turn's tools have been through {@link ToolFit}. */
    WireRequest lower(Turn turn, Model model);

    /** A reader for one reply, which tells {@code events} of text and thinking as they arrive. */
    Lift lift(Model model, Consumer<ReplyEvent> events);

    default CallIdForm callIds(Model model) {
        return CallIdForm.PLAIN;
    }

    default boolean takesPdf() {
        return false;
    }

    /** Reads the events of one stream, or one whole answer. Both methods throw a {@link Failure} for a failed reply. */
    interface Lift {
        /** Returns whether the reply has said that nothing more follows. */
        boolean accept(JsonNode payload);

        /** {@code closed} tells that the reply ended on purpose: with {@code [DONE]}, or as one whole document. */
        Ending end(boolean closed);

        /** What the provider has counted so far, also for a reply that failed; null if it has reported nothing. */
        @Nullable
        Usage usage();

        /** Fields to repeat the request with when the provider has paused in mid-answer, else null. Each is given once. */
        default @Nullable ObjectNode continuation() {
            return null;
        }
    }
}
