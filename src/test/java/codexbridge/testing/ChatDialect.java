package codexbridge.testing;

import static codexbridge.testing.Dialect.require;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.sse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** Chat Completions, with the rules that all its providers share and those of one row of {@link ChatRules}. */
public final class ChatDialect implements Dialect {
    private final ChatRules rules;
    private final AtomicInteger ids = new AtomicInteger();

    public ChatDialect(ChatRules rules) {
        this.rules = rules;
    }

    @Override
    public View check(Provider.Seen request) {
        Dialect.requirePath(request, "(/[\\w/]*v\\d)?/chat/completions");
        Dialect.requireKey(rules.keyless() || request.header("authorization").equals("Bearer " + Provider.KEY));
        JsonNode body = request.body();
        View view = new View();
        view.model = body.path("model").asText();
        view.streamed = body.path("stream").asBoolean();
        view.thinking = rules.thinks(body);
        require(view.streamed || !body.has("stream_options"), "stream_options needs stream: true");
        require(body.path("max_tokens").asLong(1) <= 393_216, "valid range of max_tokens is [1, 393216]");
        require(
                body.has("tools")
                        ? !body.get("tools").isEmpty()
                        : !body.has("tool_choice") && !body.has("parallel_tool_calls"),
                "tools must not be empty");
        for (JsonNode tool : body.path("tools")) {
            Dialect.requireTool(tool.at("/function/name").asText(), tool.at("/function/parameters"), view);
        }
        checkMessages(body.path("messages"), view);
        rules.check(body);
        return view;
    }

    private void checkMessages(JsonNode messages, View view) {
        require(!messages.isEmpty(), "messages must not be empty");
        Deque<String> unanswered = new ArrayDeque<>();
        Set<String> used = new HashSet<>();
        for (int i = 0; i < messages.size(); i++) {
            JsonNode message = messages.get(i);
            String role = message.path("role").asText();
            JsonNode content = message.path("content");
            String text = content.isArray() ? String.join("", each(content, "/text")) : content.asText();
            require(content.isTextual() || content.isArray(), "content must not be null");
            require(
                    role.equals("tool") != unanswered.isEmpty(),
                    "insufficient tool messages following tool_calls, or one without a call");
            switch (role) {
                case "system" -> {
                    require(i == 0, "a system message must come first");
                    view.system = text;
                }
                case "user" -> view.user(text);
                case "tool" -> {
                    require(
                            unanswered.remove(message.path("tool_call_id").asText()) && content.isTextual(),
                            "invalid tool message");
                    view.result(text);
                }
                case "assistant" -> {
                    require(
                            !content.isEmpty() || !text.isEmpty() || message.has("tool_calls"),
                            "an assistant message must not be empty");
                    for (JsonNode call : message.path("tool_calls")) {
                        require(
                                used.add(call.path("id").asText())
                                        && call.path("id").asText().matches(rules.callIds()),
                                "invalid or duplicate tool call id");
                        require(
                                parse(call.at("/function/arguments").asText()).isObject(),
                                "arguments must be a JSON object");
                        unanswered.add(call.path("id").asText());
                    }
                }
                default -> require(role.equals("developer") && rules == ChatRules.OPENAI, "unknown role " + role);
            }
        }
        require(unanswered.isEmpty(), "insufficient tool messages following tool_calls");
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        ObjectNode usage = object("{completion_tokens: 10}")
                .put("prompt_tokens", view.tokens.input())
                .put("total_tokens", view.tokens.input() + 10)
                .put("prompt_cache_hit_tokens", view.tokens.read());
        ObjectNode message = object("{role: 'assistant'}").put("content", say.text());
        List<ObjectNode> deltas = new ArrayList<>();
        if (view.thinking && !say.thinking().isEmpty()) {
            message.put(rules.reasoningField(), say.thinking());
            Dialect.halves(say.thinking())
                    .forEach(half -> deltas.add(object("{content: null}").put(rules.reasoningField(), half)));
        }
        Dialect.halves(say.text()).forEach(half -> deltas.add(object("{}").put("content", half)));
        for (int i = 0; i < say.calls().size(); i++) {
            Move.Call call = say.calls().get(i);
            String head = "{index: " + i + ", id: 'call_" + ids.incrementAndGet()
                    + "', type: 'function', function: {name: '" + call.name() + "'}}";
            deltas.add(object("{tool_calls: [" + head + "]}"));
            message.withArrayProperty("tool_calls")
                    .add(json(head))
                    .get(i)
                    .withObjectProperty("function")
                    .put("arguments", call.arguments());
            for (String half : Dialect.halves(call.arguments())) {
                deltas.add(object(
                        "{tool_calls: [{index: " + i + ", function: {arguments: " + TextNode.valueOf(half) + "}}]}"));
            }
        }
        boolean cut = rules.cutsByDefault()
                && !request.body().has("max_tokens")
                && say.text().length() > 4 * 2048;
        ObjectNode finish =
                object("{}").put("finish_reason", cut ? "length" : say.calls().isEmpty() ? "stop" : "tool_calls");
        ObjectNode last = object("{}")
                .<ObjectNode>set("usage", usage)
                .set(
                        "choices",
                        list(finish.set(view.streamed ? "delta" : "message", view.streamed ? object("{}") : message)));
        if (!view.streamed) {
            return "\n\n" + last;
        }
        return ": keep-alive\n\n"
                + Dialect.events(deltas.stream()
                        .map(delta -> json("{choices: [{delta: " + delta + "}]}"))
                        .toList()) + Dialect.events(List.of(last)) + sse("[DONE]");
    }
}
