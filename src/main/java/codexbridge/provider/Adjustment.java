package codexbridge.provider;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** One change that gets a request past a provider's refusal. */
public sealed interface Adjustment {

    /** A value in the model's {@code [models."ID"]} table; {@code key} has a step for each table on the way. */
    record Setting(List<String> key, JsonNode value) implements Adjustment {}

    /** Leaves the field at this dotted path out of requests. */
    record DropField(String path) implements Adjustment {}

    /** Counts from the history's start, so that later requests leave the same pictures out, and those added later are sent. */
    record OmitPictures(int oldest) implements Adjustment {}

    /** Leaves out the reasoning of the history that was refused, and sends what is added later. */
    record OmitReasoning(int historySize) implements Adjustment {}

    /** Shortens the results of a history that is to be summarised to {@code longest} characters, and leaves its oldest steps out. */
    record Shorten(int longest, int stepsGone) implements Adjustment {}

    /** Asks for a summary without the tools that would let it be read from the prompt cache. */
    record OmitTools() implements Adjustment {}

    default boolean editsHistory() {
        return !(this instanceof Setting || this instanceof DropField);
    }

    /** Of two adjustments with an equal subject, the later replaces the earlier. */
    default Object subject() {
        return this instanceof Setting setting
                ? setting.key()
                : this instanceof DropField drop ? drop.path() : getClass();
    }
}
