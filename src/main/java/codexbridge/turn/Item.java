package codexbridge.turn;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One entry of a history as the client sent it: in any order, and perhaps broken. {@link HistoryRepair} mends it. */
public sealed interface Item {
    /** A system or developer message. */
    record Instruction(String text) implements Item {}

    record User(List<Part> parts) implements Item {}

    /** What the model wrote or thought, as opposed to what it called. */
    sealed interface Utterance extends Item {}

    record Answer(String text) implements Utterance {}

    /**
     * Thinking to hand back to the provider and model that made it (both "" if unknown). {@code state} holds signatures
     * and opaque blocks, and only the wire that wrote it reads it.
     */
    record Reasoning(String provider, String model, String text, JsonNode state) implements Utterance {}

    /** A call by the name that the provider knows the tool under. */
    record Call(String id, String name, String arguments) implements Item {}

    /** A tool's output; {@code callId} is null when the client gave none. */
    record Result(@Nullable String callId, List<Part> parts) implements Item {}
}
