package codexbridge.testing;

import static codexbridge.testing.Dialect.require;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.sse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** LiteLLM's Chat route in front of Claude or Gemini, which check their signatures. */
public final class LiteLlmDialect implements Dialect {
    private final Dialect chat = new ChatDialect(ChatRules.GENERIC);
    private final AtomicInteger ids = new AtomicInteger();
    private final boolean repeatsText;

    /** With {@code repeatsText}, a block's last piece has all its text again, as in later releases. */
    public LiteLlmDialect(boolean repeatsText) {
        this.repeatsText = repeatsText;
    }

    @Override
    public View check(Provider.Seen request) {
        ObjectNode body = request.body().deepCopy();
        boolean isClaude = body.path("model").asText().contains("claude");
        JsonNode messages = body.path("messages");
        if (isClaude) {
            require(
                    body.has("tools") || messages.findValue("tool_calls") == null,
                    "litellm.UnsupportedParamsError: Anthropic doesn't support tool calling without `tools=` param specified");
            require(!body.path("tool_choice").asText().equals("none"), "Bedrock doesn't support tool_choice=none");
            require(
                    !messages.path(messages.size() - 1).path("role").asText().equals("assistant"),
                    "This model does not support assistant message prefill");
            require(
                    body.findValues("cache_control").size() <= 4,
                    "A maximum of 4 blocks with cache_control may be provided");
            require(
                    messages.findValuesAsText("text").stream().noneMatch(String::isBlank),
                    "text content blocks must be non-empty");
            require(
                    body.path("reasoning_effort").asText("low").matches("minimal|low|medium|high"),
                    "Unmapped reasoning effort");
        }
        for (JsonNode message : messages) {
            JsonNode blocks = ((ObjectNode) message).remove("thinking_blocks");
            require(
                    !isClaude || !body.has("reasoning_effort") || !message.has("tool_calls") || blocks != null,
                    "Expected `thinking` or `redacted_thinking`, but found `tool_use`");
            for (JsonNode block : blocks == null ? list() : blocks) {
                require(
                        block.has("data")
                                || block.path("signature")
                                        .asText()
                                        .equals(signatureOf(
                                                block.path("thinking").asText())),
                        "Invalid `signature` in `thinking` block");
            }
            message.path("tool_calls")
                    .forEach(call -> require(
                            !body.path("model").asText().contains("gemini")
                                    || (call.at("/provider_specific_fields/thought_signature")
                                                            .asText()
                                                    + call.get("id"))
                                            .contains("c2ln"),
                            "Function call is missing a thought_signature"));
        }
        View view = chat.check(new Provider.Seen(request.target(), request.headers(), body));
        view.thinking = body.has("reasoning_effort");
        return view;
    }

    private static String signatureOf(String thinking) {
        return "sig" + thinking.hashCode();
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        List<ObjectNode> deltas = new ArrayList<>();
        if (view.thinking && view.model.contains("claude") && !say.thinking().isEmpty()) {
            Dialect.halves(say.thinking())
                    .forEach(half -> deltas.add(thought(half, "").put("reasoning_content", half)));
            Dialect.halves(signatureOf(say.thinking()))
                    .forEach(half -> deltas.add(thought(repeatsText ? say.thinking() : "", half)));
            deltas.add(object("{thinking_blocks: [{type: 'redacted_thinking', data: 'opaque'}]}"));
        }
        Dialect.halves(say.text()).forEach(half -> deltas.add(object("{}").put("content", half)));
        for (int i = 0; i < say.calls().size(); i++) {
            boolean signs = view.model.contains("gemini");
            ObjectNode call = object(signs ? "{provider_specific_fields: {thought_signature: 'c2ln+/='}}" : "{}")
                    .put("index", i)
                    .put("id", "call_" + ids.incrementAndGet() + (signs ? "__thought__c2ln+/=" : ""));
            call.putObject("function")
                    .put("name", say.calls().get(i).name())
                    .put("arguments", say.calls().get(i).arguments());
            deltas.add(object("{}").set("tool_calls", list(call)));
        }
        // With no limit, a Claude that it does not know gets 4,096 tokens.
        boolean isCut =
                say.text().length() > 4 * request.body().path("max_tokens").asLong(4096);
        boolean isMarked = request.body().findValue("cache_control") != null;
        return Dialect.events(deltas.stream()
                        .map(delta -> json("{choices: [{delta: " + delta + "}]}"))
                        .toList())
                + sse(
                        "{choices: [{delta: {}, finish_reason: '%s'}]}"
                                .formatted(isCut ? "length" : say.calls().isEmpty() ? "stop" : "tool_calls"),
                        "{choices: [], usage: {prompt_tokens: %d, completion_tokens: 10, prompt_tokens_details: {cached_tokens: %d, cache_creation_tokens: %d}}}"
                                .formatted(
                                        view.tokens.input(),
                                        isMarked ? view.tokens.read() : 0,
                                        isMarked ? view.tokens.written() : 0),
                        "[DONE]");
    }

    private static ObjectNode thought(String text, String signature) {
        return object("{}")
                .set(
                        "thinking_blocks",
                        list(object("{type: 'thinking'}").put("thinking", text).put("signature", signature)));
    }
}
