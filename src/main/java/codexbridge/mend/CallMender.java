package codexbridge.mend;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** From a model's call to the call that it meant. A valid call, and one in doubt, come back as they are. */
public final class CallMender {
    /** No model writes as much in one answer, and mending takes many times the memory of its input. */
    private static final int LONGEST = 2 << 20;

    private CallMender() {}

    /** The tool that this name is, or else can only stand for; null if there is none. */
    public static @Nullable Signature toolOf(String called, Map<String, Signature> tools) {
        Signature exact = tools.get(called);
        return exact == null ? ToolNames.find(called, tools.values()) : exact;
    }

    /** {@code input} is a function's arguments, or a freeform tool's text; it is {@code whole} if it cannot have been cut short. */
    public static String inputOf(Signature tool, String input, boolean whole) {
        if (input.length() > LONGEST) {
            return input;
        }
        if (!tool.freeform()) {
            return FunctionArguments.mend(input, tool);
        }
        if (tool.isPatch()) {
            return Patches.mend(input, whole);
        }
        // Any text may be valid for another freeform tool, so only the wrapper that we asked for is taken off.
        JsonNode wrapped = input.startsWith("{\"") && Json.parse(input).isMissingNode()
                ? FunctionArguments.read(input)
                : Json.missing();
        return wrapped.size() == 1
                        && ParameterNames.unknownIn(wrapped, tool.schema()).isEmpty()
                        && wrapped.iterator().next().isTextual()
                ? wrapped.iterator().next().asText()
                : input;
    }
}
