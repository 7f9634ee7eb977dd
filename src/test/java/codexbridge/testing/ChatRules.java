package codexbridge.testing;

import static codexbridge.testing.Dialect.require;
import static codexbridge.testing.Vocabulary.each;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** What each Chat provider is documented or reported to refuse. */
public enum ChatRules {
    GENERIC("", "", "", "", ""),
    DEEPSEEK("max_tokens", "low high max", "reasoning_content", "", "auto none required named"),
    OPENAI("max_completion_tokens", "none", "-", "thinking", "auto none required named"),
    OPENROUTER("", "-", "reasoning", "", ""),
    XAI("max_completion_tokens", "low medium high xhigh", "reasoning_content", "stop", ""),
    KIMI("max_completion_tokens", "low high max", "reasoning_content", "temperature top_p thinking", ""),
    GLM("max_tokens", "low high max", "reasoning_content", "stream_options", "auto"),
    GROQ("max_completion_tokens", "low medium high", "reasoning", "logprobs top_logprobs", ""),
    MISTRAL("max_tokens", "low medium high", "-", "stream_options logprobs top_logprobs", ""),
    QWEN("max_completion_tokens", "low high xhigh", "reasoning_content", "thinking_budget", "auto none named"),
    MINIMAX(
            "max_completion_tokens",
            "low medium high xhigh max",
            "reasoning_content",
            "tool_choice parallel_tool_calls response_format",
            ""),
    TOGETHER("max_tokens", "low high max", "reasoning_content", "", ""),
    FIREWORKS("", "low high max", "reasoning_content", "", ""),
    HUGGINGFACE("", "", "reasoning_content", "", ""),
    NVIDIA("max_tokens", "-", "reasoning_content", "parallel_tool_calls", ""),
    OLLAMA("max_tokens", "none low medium high max", "reasoning", "tool_choice", ""),
    VLLM("", "none low medium high", "reasoning", "", ""),
    LLAMACPP("max_tokens", "", "reasoning_content", "", ""),
    LMSTUDIO("max_tokens", "-", "reasoning_content", "", "auto none required");

    // Each is a list of what is allowed, where "" allows anything and "-" nothing; only refusedFields lists what is
    // not.
    private final String capField;
    private final String efforts;
    private final String replayField;
    private final String refusedFields;
    private final String toolChoices;

    ChatRules(String capField, String efforts, String replayField, String refusedFields, String toolChoices) {
        this.capField = capField;
        this.efforts = efforts;
        this.replayField = replayField;
        this.refusedFields = refusedFields;
        this.toolChoices = toolChoices;
    }

    /** Whether an answer is cut at 2,048 tokens unless the request names a limit. */
    boolean cutsByDefault() {
        return this == TOGETHER || this == FIREWORKS || this == HUGGINGFACE;
    }

    boolean keyless() {
        return this == OLLAMA || this == GENERIC;
    }

    String callIds() {
        return this == MISTRAL ? "[A-Za-z0-9]{9}" : this == OPENAI ? ".{1,40}" : ".+";
    }

    String reasoningField() {
        return replayField.equals("reasoning") ? replayField : "reasoning_content";
    }

    boolean thinks(JsonNode body) {
        return !body.at("/thinking/type").asText().equals("disabled")
                && !body.path("reasoning_effort").asText().equals("none")
                && body.path("enable_thinking").asBoolean(true);
    }

    void check(JsonNode body) {
        for (String cap : List.of("max_tokens", "max_completion_tokens")) {
            require(!body.has(cap) || allows(capField, cap), "Unsupported parameter: " + cap + ". Use " + capField);
        }
        require(
                !body.has("reasoning_effort")
                        || allows(efforts, body.get("reasoning_effort").asText()),
                "invalid reasoning_effort");
        Arrays.stream(refusedFields.split(" "))
                .forEach(field -> require(!body.has(field), "property '" + field + "' is unsupported"));
        String choice = body.path("tool_choice").isObject()
                ? "named"
                : body.path("tool_choice").asText("auto");
        require(allows(toolChoices, choice), "tool_choice " + choice + " is unsupported");
        require(
                (this != DEEPSEEK && this != QWEN) || !thinks(body) || allows("auto none", choice),
                "thinking mode does not support this tool_choice");
        require(
                this != TOGETHER
                        || body.has("reasoning_effort")
                                == (body.path("model").asText().contains("K3") && body.has("reasoning")),
                "only Kimi K3 has levels, and its default is max");
        checkFormat(body);
        checkMessages(body);
        if (this == XAI || this == KIMI || this == LLAMACPP) {
            body.path("tools").forEach(tool -> SchemaRules.check(tool.at("/function/parameters")));
        }
        require(
                (this != GROQ && this != OPENAI) || body.path("tools").size() <= 128,
                "'tools' : maximum number of items is 128");
        require(this != GLM || !body.at("/thinking/type").asText().equals("disabled"), "thinking cannot be disabled");
        require(this != MINIMAX || body.path("reasoning_split").asBoolean(), "reasoning_split is expected");
    }

    private void checkFormat(JsonNode body) {
        String format = body.at("/response_format/type").asText();
        boolean schemaRefused = this == DEEPSEEK || this == GLM || (this == GROQ && body.has("tools"));
        require(!format.equals("json_schema") || !schemaRefused, "this response_format type is unavailable");
        require(
                !format.equals("json_object")
                        || body.get("messages")
                                .toString()
                                .toLowerCase(Locale.ROOT)
                                .contains("json"),
                "the prompt must ask for JSON");
    }

    private void checkMessages(JsonNode body) {
        List<String> roles = each(body.get("messages"), "/role");
        require(
                this != MISTRAL || Collections.indexOfSubList(roles, List.of("tool", "user")) < 0,
                "Unexpected role 'user' after role 'tool'");
        require(
                this == OPENAI || body.get("messages").findValues("detail").isEmpty(),
                "image_url.detail is unsupported");
        for (int i = 0; i < roles.size(); i++) {
            JsonNode message = body.get("messages").get(i);
            Dialect.requireOnly(
                    message,
                    "role content tool_calls tool_call_id "
                            + (body.path("model").asText().contains("claude") ? "cache_control " : "")
                            + (this == GENERIC || this == OPENROUTER
                                    ? "reasoning reasoning_content reasoning_details"
                                    : replayField));
            boolean mustReplay = this == KIMI
                    || this == FIREWORKS
                    || (this == DEEPSEEK && thinks(body) && body.has("tools") && i > roles.lastIndexOf("user"));
            require(
                    !mustReplay || !roles.get(i).equals("assistant") || message.has("reasoning_content"),
                    "The reasoning_content in the thinking mode must be passed back to the API.");
        }
    }

    private static boolean allows(String list, String value) {
        return list.isEmpty() || List.of(list.split(" ")).contains(value);
    }
}
