package codexbridge.testing;

import static codexbridge.testing.Dialect.require;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** The Messages API. A signature covers its thinking and, on the newest models, the whole request before it. */
public final class AnthropicDialect implements Dialect {
    private final AtomicInteger ids = new AtomicInteger();

    @Override
    public View check(Provider.Seen request) {
        Dialect.requirePath(request, "/v1/messages");
        Dialect.requireKey(request.header("x-api-key").equals(Provider.KEY)
                || (request.header("authorization").equals("Bearer " + Provider.KEY)
                        && request.header("anthropic-beta").contains("oauth-2025-04-20")));
        require(request.header("anthropic-version").equals("2023-06-01"), "anthropic-version is required");
        JsonNode body = request.body();
        Dialect.requireOnly(
                body,
                "model max_tokens stream system messages cache_control tools tool_choice stop_sequences thinking output_config temperature top_p");
        require(
                body.path("max_tokens").asLong() >= 1 && body.path("max_tokens").asLong() <= 128_000,
                "max_tokens is out of range");
        require(body.findValues("cache_control").size() <= 4, "too many cache marks");
        require(
                body.findValues("cache_control").stream()
                        .map(mark -> mark.path("ttl").asText("5m"))
                        .distinct()
                        .toList()
                        .toString()
                        .matches(".(5m|1h|1h, 5m)?."),
                "a ttl is 5m or 1h, and the longer comes first");
        View view = new View();
        view.model = body.path("model").asText();
        view.streamed = body.path("stream").asBoolean();
        view.system = String.join("", each(body.path("system"), "/text"));
        body.path("tools")
                .forEach(tool -> Dialect.requireTool(tool.path("name").asText(), tool.path("input_schema"), view));
        body.path("tools")
                .forEach(
                        tool -> tool.at("/input_schema/properties")
                                .fieldNames()
                                .forEachRemaining(
                                        name -> require(
                                                name.matches("[a-zA-Z0-9_.-]{1,64}"),
                                                "tools.0.custom.input_schema.properties: Property keys should match pattern '^[a-zA-Z0-9_.-]{1,64}$'")));
        require(body.has("tools") || !body.has("tool_choice"), "tool_choice needs tools");
        require(
                body.path("output_config").findValues("minimum").isEmpty(),
                "bounds are unsupported in output_config.format");
        checkThinking(request, view);
        checkMessages(body, view);
        return view;
    }

    private static void checkThinking(Provider.Seen request, View view) {
        JsonNode body = request.body();
        String type = body.at("/thinking/type").asText();
        boolean byBudget = view.model.endsWith("-4-5");
        view.thinking = type.equals("adaptive") || type.equals("enabled");
        require(
                !type.equals(byBudget ? "adaptive" : "enabled"),
                "thinking.type " + type + " is not supported for this model");
        require(
                !type.equals("disabled") || !view.model.matches(".*(fable.*|opus-5-5|sonnet-5-5)"),
                "thinking cannot be disabled");
        require(!byBudget || body.at("/output_config/effort").isMissingNode(), "this model takes no effort");
        require(
                body.at("/output_config/effort")
                        .asText("low")
                        .matches(view.model.endsWith("4-6") ? "low|medium|high|max" : "low|medium|high|xhigh|max"),
                "invalid effort");
        long budget = body.at("/thinking/budget_tokens").asLong();
        require(
                !type.equals("enabled")
                        || (budget >= 1024 && budget < body.get("max_tokens").asLong()),
                "budget_tokens is out of range");
        require(
                (!body.has("temperature") && !body.has("top_p")) || (byBudget && !view.thinking),
                "sampling cannot be set");
        require(
                !body.at("/tool_choice/type").asText().matches("any|tool")
                        || !(type.equals("enabled") || view.model.matches(".*(fable-5-.|opus-5-5|sonnet-5-5)")),
                "a forced tool_choice is not supported");
        require(
                body.at("/thinking/block_binding").isMissingNode()
                        || request.header("anthropic-beta").contains("thinking-binding-controls-2026-08-01"),
                "block_binding needs its beta");
    }

    private static void checkMessages(JsonNode body, View view) {
        JsonNode messages = body.path("messages");
        require(
                messages.at("/0/role").asText().equals("user")
                        && messages.get(messages.size() - 1)
                                .path("role")
                                .asText()
                                .equals("user"),
                "the conversation must begin and end with a user message");
        Set<String> used = new HashSet<>();
        List<String> unanswered = new ArrayList<>();
        String turnOpener = "";
        for (int i = 0; i < messages.size(); i++) {
            JsonNode content = messages.get(i).path("content");
            require(!content.isEmpty(), "content must not be empty");
            content.findValues("text")
                    .forEach(text -> require(!text.asText().isBlank(), "text content blocks must be non-empty"));
            boolean fromUser = messages.get(i).path("role").asText().equals("user");
            turnOpener = fromUser
                    ? (unanswered.isEmpty() ? "" : turnOpener)
                    : turnOpener.isEmpty() ? content.at("/0/type").asText() : turnOpener;
            for (JsonNode block : content) {
                String type = block.path("type").asText();
                require(
                        !fromUser || type.equals("tool_result") != unanswered.isEmpty(),
                        "tool_use ids were found without tool_result blocks immediately after");
                switch (type) {
                    case "tool_result" -> {
                        require(unanswered.remove(block.path("tool_use_id").asText()), "unexpected tool_use_id");
                        view.result(String.join("", each(block.path("content"), "/text")));
                    }
                    case "tool_use" -> {
                        require(
                                block.path("id").asText().matches("[a-zA-Z0-9_-]{1,64}")
                                        && used.add(block.path("id").asText())
                                        && block.path("input").isObject(),
                                "invalid tool_use");
                        unanswered.add(block.path("id").asText());
                    }
                    case "thinking" -> checkSignature(body, i, block);
                    case "text" -> {
                        if (fromUser) {
                            view.user(block.path("text").asText());
                        }
                    }
                    default -> require(type.matches("image|document|redacted_thinking"), "unknown block " + type);
                }
            }
            require(
                    !fromUser || unanswered.isEmpty(),
                    "tool_use ids were found without tool_result blocks immediately after");
        }
        require(
                !body.at("/thinking/type").asText().equals("enabled")
                        || turnOpener.matches("|thinking|redacted_thinking"),
                "the final assistant turn must start with a thinking block");
    }

    private static void checkSignature(JsonNode body, int position, JsonNode block) {
        String signature = block.path("signature").asText();
        require(
                signature.startsWith("sig" + block.path("thinking").asText().hashCode() + "/"),
                "invalid signature in thinking block");
        boolean bound = body.path("model").asText().matches(".*(-5-5|fable-5-.)")
                && !body.at("/thinking/block_binding/prefix_mismatch_behavior")
                        .asText()
                        .equals("drop_block");
        require(
                !bound
                        || signature.equals(
                                signature(body, position, block.path("thinking").asText())),
                "the block is bound to a different conversation");
    }

    /** Whether every thinking block would hold even without {@code drop_block}. */
    public static boolean keepsEveryBinding(JsonNode body) {
        JsonNode messages = body.path("messages");
        return IntStream.range(0, messages.size())
                .allMatch(i -> messages.get(i).findParents("signature").stream()
                        .allMatch(block -> block.get("signature")
                                .asText()
                                .equals(signature(
                                        body, i, block.path("thinking").asText()))));
    }

    private static String signature(JsonNode body, int position, String thinking) {
        JsonNode plain = PromptCache.withoutMarks(body);
        String prefix = plain.path("system") + "" + plain.path("tools")
                + plain.path("messages").valueStream().limit(position).toList();
        return "sig" + thinking.hashCode() + "/" + prefix.hashCode();
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        ArrayNode content = list();
        if (view.thinking && !say.thinking().isEmpty()) {
            content.add(object("{type: 'thinking'}")
                    .put("thinking", say.thinking())
                    .put(
                            "signature",
                            signature(
                                    request.body(),
                                    request.body().get("messages").size(),
                                    say.thinking())));
        }
        if (!say.text().isEmpty()) {
            content.add(object("{type: 'text'}").put("text", say.text()));
        }
        say.calls()
                .forEach(call -> content.add(object("{type: 'tool_use'}")
                        .put("id", "toolu_" + ids.incrementAndGet())
                        .put("name", call.name())
                        .<ObjectNode>set("input", parse(call.arguments()))));
        long read = request.body().findValue("cache_control") == null ? 0 : view.tokens.read();
        ObjectNode usage = object("{output_tokens: 10}")
                .put("input_tokens", view.tokens.input() - view.tokens.written() - read)
                .put("cache_creation_input_tokens", view.tokens.written())
                .put("cache_read_input_tokens", read);
        String stop = "stop_reason: '" + (say.calls().isEmpty() ? "end_turn" : "tool_use") + "'";
        if (!view.streamed) {
            return object("{type: 'message', " + stop + ", usage: " + usage + "}")
                    .set("content", content)
                    .toString();
        }
        List<JsonNode> events = new ArrayList<>(
                List.of(json("{type: 'message_start', message: {usage: " + usage + "}}"), json("{type: 'ping'}")));
        for (int i = 0; i < content.size(); i++) {
            stream((ObjectNode) content.get(i), i, events);
        }
        events.add(
                json("{type: 'message_delta', delta: {" + stop + "}, usage: {input_tokens: null, output_tokens: 10}}"));
        events.add(json("{type: 'message_stop'}"));
        return Dialect.events(events);
    }

    private static void stream(ObjectNode block, int index, List<JsonNode> events) {
        ObjectNode start = block.deepCopy();
        events.add(object("{type: 'content_block_start', index: " + index + "}").set("content_block", start));
        for (String field : List.of("thinking", "signature", "text", "input")) {
            if (block.has(field)) {
                boolean input = field.equals("input");
                start.set(field, json(input ? "{}" : "''"));
                for (String half : Dialect.halves(
                        input ? block.get(field).toString() : block.get(field).asText())) {
                    ObjectNode delta = object("{}")
                            .put("type", input ? "input_json_delta" : field + "_delta")
                            .put(input ? "partial_json" : field, half);
                    events.add(object("{type: 'content_block_delta', index: " + index + "}")
                            .set("delta", delta));
                }
            }
        }
        events.add(json("{type: 'content_block_stop', index: " + index + "}"));
    }
}
