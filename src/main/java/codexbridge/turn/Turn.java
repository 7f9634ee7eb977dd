package codexbridge.turn;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One request for a reply, in no provider's terms. Null means that the client did not say.
 *
 * @param hostedTools tools that the provider itself runs, passed on as the client wrote them
 */
public record Turn(History history, List<Tool> tools, List<JsonNode> hostedTools, Options options) {
    /** A plain function with a name that every provider accepts; {@code description} is a JSON string. */
    public record Tool(String name, JsonNode description, JsonNode schema, boolean strict) {
        /** The tool that calls those which are only described. */
        public static final String CALLER = "call_listed_tool";

        /** For a model that gets these tools in a text, and not in its list. */
        public static String inWords(Collection<Tool> tools) {
            return tools.stream()
                    .map(tool -> "## " + tool.name + "\n" + tool.description.asText() + "\nArguments: "
                            + Json.text(tool.schema))
                    .collect(joining(
                            "\n\n",
                            "Call each of these through `" + CALLER + "`, with its name and its arguments.\n\n",
                            ""));
        }

        public Tool withSchema(JsonNode other) {
            return new Tool(name, description, other, strict);
        }
    }

    /** {@code tool} is the tool's name for {@code NAMED}, else "". */
    public record ToolChoice(Mode mode, String tool) {
        public static final ToolChoice AUTO = new ToolChoice(Mode.AUTO, "");

        public enum Mode {
            AUTO,
            NONE,
            REQUIRED,
            NAMED
        }
    }

    /** The answer must be JSON; of this schema, unless that is a missing node. */
    public record Format(String name, String description, JsonNode schema, boolean strict) {
        /** What the model is to be told. A provider that has {@code enforced} the schema still shows it no description. */
        public String asPrompt(boolean enforced) {
            String purpose = description.isEmpty() ? "" : "What the final answer is for: " + description + "\n";
            String demand = "Your final answer must be one JSON value, with no code fence and no other text."
                    + (schema.isMissingNode() ? "" : " It must match this JSON Schema:\n" + Json.text(schema));
            return (enforced ? purpose : purpose + demand).strip();
        }
    }

    public record Options(
            @Nullable ToolChoice toolChoice,
            @Nullable Boolean parallelCalls,
            @Nullable Long maxOutputTokens,
            @Nullable BigDecimal temperature,
            @Nullable BigDecimal topP,
            @Nullable BigDecimal presencePenalty,
            @Nullable BigDecimal frequencyPenalty,
            List<String> stop,
            @Nullable Long topLogprobs,
            @Nullable String effort,
            @Nullable Format format,
            @Nullable String cacheKey,
            CacheUse cacheUse) {}

    /** What the provider's prompt cache can do for a request. Some providers charge for a write. */
    public enum CacheUse {
        /** The next request will begin as this one does. */
        READ_AND_WRITE,
        /** It begins as the one before did, and is the last to. */
        READ,
        /** It shares nothing with any other. */
        NONE
    }

    public boolean hasTools() {
        return !tools.isEmpty() || !hostedTools.isEmpty();
    }

    public Turn withTools(List<Tool> others) {
        return new Turn(history, others, hostedTools, options);
    }

    public Turn withHistory(History other) {
        return new Turn(other, tools, hostedTools, options);
    }

    /** The system text, with the answer's format spelled out unless the wire has {@code enforced} it. */
    public String system(boolean enforced) {
        Format format = options.format();
        String words = format == null ? "" : format.asPrompt(enforced);
        return words.isEmpty() ? history.system() : (history.system() + "\n\n" + words).strip();
    }
}
