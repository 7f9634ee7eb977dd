package codexbridge.wire;

import codexbridge.turn.Ending;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/** Reads the events of one stream, or one whole answer. It throws a {@link Failure} for a failed reply. */
public interface ReplyParser {
    /** Returns whether the reply has said that nothing more follows. */
    boolean accept(JsonNode payload);

    /** Whether the provider has said that the answer is at its end, so that only its counts may still come. */
    boolean isFinished();

    /** Whether the model has written, thought or called anything, or has been counted as having done so. */
    boolean hasOutput();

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
