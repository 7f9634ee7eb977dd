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
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** The Responses API as OpenAI, Azure and the ChatGPT backend serve it, with nothing stored. */
public final class ResponsesDialect implements Dialect {
    public static final String LOGIN = "login-token-of-the-user";

    private static final Map<String, String> PREFIXES =
            Map.of("message", "msg_", "reasoning", "rs_", "function_call", "fc_", "custom_tool_call", "ctc_");

    private final String name;
    private final AtomicInteger ids = new AtomicInteger();

    /** {@code name} is openai, azure or chatgpt. */
    public ResponsesDialect(String name) {
        this.name = name;
    }

    @Override
    public View check(Provider.Seen request) {
        JsonNode body = request.body();
        switch (name) {
            case "azure" -> {
                Dialect.requirePath(request, "/openai/(v1/responses|responses\\?api-version=2025-04-01-preview)");
                Dialect.requireKey(request.header("api-key").equals(Provider.KEY));
            }
            case "chatgpt" -> {
                Dialect.requirePath(request, "/responses");
                Dialect.requireKey(request.header("authorization").equals("Bearer " + LOGIN));
                require(!body.has("max_output_tokens") && !body.has("metadata"), "Unsupported parameter");
                require(
                        body.path("stream").asBoolean() && !body.path("store").asBoolean(true),
                        "stream must be true and store false");
            }
            default -> {
                Dialect.requirePath(request, "/v1/responses");
                Dialect.requireKey(request.header("authorization").equals("Bearer " + Provider.KEY));
            }
        }
        require(body.path("temperature").asDouble() <= 2, "Invalid 'temperature'");
        require(
                !body.has("type") && !body.has("previous_response_id"),
                "Unknown parameter, or previous response not found");
        require(
                body.at("/reasoning/effort")
                        .asText("low")
                        .matches((body.path("model").asText().contains("luna") ? "none|" : "")
                                + "low|medium|high|xhigh|max"),
                "Unsupported value: reasoning.effort");
        View view = new View();
        view.model = body.path("model").asText();
        view.streamed = body.path("stream").asBoolean();
        view.thinking = true;
        view.system = body.path("instructions").asText();
        view.tools.addAll(each(body.path("tools"), "/name"));
        JsonNode input = body.path("input");
        Set<String> unanswered = new HashSet<>();
        for (int i = 0; i < input.size(); i++) {
            checkItem(input.get(i), input.path(i + 1), unanswered, view);
        }
        require(unanswered.isEmpty(), "No tool output found for function call");
        return view;
    }

    private void checkItem(JsonNode item, JsonNode next, Set<String> unanswered, View view) {
        String type = item.path("type").asText("message");
        String id = item.path("id").asText(null);
        require(
                id == null || id.matches(PREFIXES.getOrDefault(type, "") + "[A-Za-z0-9_-]{1,60}"),
                "Expected an ID that begins with its prefix");
        require(id == null || !id.contains("_cb0"), "Item with id " + id + " not found");
        require(item.path("call_id").asText().length() <= 64, "string_above_max_length");
        JsonNode content = item.has("output") ? item.get("output") : item.path("content");
        String text = content.isArray() ? String.join("", each(content, "/text")) : content.asText();
        if (type.equals("reasoning")) {
            require(content.isEmpty() && !item.has("status"), "array too long: expected maximum length 0");
            require(
                    item.path("encrypted_content").asText().startsWith("gAAAA" + name),
                    "The encrypted content could not be verified");
            require(
                    next.isObject() && !next.path("role").asText().equals("user"),
                    "reasoning was provided without its required following item");
        } else if (type.endsWith("_call")) {
            unanswered.add(item.path("call_id").asText());
        } else if (type.endsWith("_output")) {
            require(unanswered.remove(item.path("call_id").asText()), "No tool call found for this output");
            view.result(text);
        } else if (item.path("role").asText().equals("user")) {
            view.user(text);
        } else if (item.path("role").asText().equals("developer")) {
            if (view.said.isEmpty()) {
                view.system += text;
            } else {
                view.user(text);
            }
        } else if (type.equals("compaction_trigger")) {
            view.user("CONTEXT CHECKPOINT COMPACTION");
        } else if (type.equals("compaction")) {
            require(
                    item.path("encrypted_content").asText().startsWith("gAAAA"),
                    "the compaction item cannot be decoded");
            view.user(item.path("encrypted_content").asText());
        }
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        ArrayNode output = list();
        if (!say.thinking().isEmpty()) {
            output.add(item(
                    "reasoning",
                    "{encrypted_content: 'gAAAA" + name + "', summary: [{type: 'summary_text', text: "
                            + TextNode.valueOf(say.thinking()) + "}]}"));
        }
        if (!say.text().isEmpty() && each(request.body().path("input"), "/type").contains("compaction_trigger")) {
            output.add(object("{type: 'compaction'}").put("encrypted_content", "gAAAA" + say.text()));
        } else if (!say.text().isEmpty()) {
            output.add(item(
                    "message",
                    "{role: 'assistant', status: 'completed', content: [{type: 'output_text', annotations: [], text: "
                            + TextNode.valueOf(say.text()) + "}]}"));
        }
        for (Move.Call call : say.calls()) {
            ObjectNode item = call.name().matches("apply_patch|exec")
                    ? item("custom_tool_call", "{}")
                            .set("input", parse(call.arguments()).get("input"))
                    : item("function_call", "{}").put("arguments", call.arguments());
            output.add(item.put("name", call.name()).put("call_id", "call_" + ids.incrementAndGet()));
        }
        ObjectNode started = object("{object: 'response', status: 'in_progress', output: [], novel_field: 7}")
                .put("id", "resp_" + name + ids.incrementAndGet());
        ObjectNode response = started.deepCopy()
                .put("status", "completed")
                .<ObjectNode>set("output", output)
                .set(
                        "usage",
                        json(
                                "{input_tokens: 100, output_tokens: 10, total_tokens: 110, input_tokens_details: {cached_tokens: "
                                        + view.tokens.read() + "}}"));
        if (!view.streamed) {
            return response.toString();
        }
        List<ObjectNode> events =
                new ArrayList<>(List.of(object("{type: 'response.created'}").set("response", started)));
        for (int i = 0; i < output.size(); i++) {
            events.add(object("{type: 'response.output_item.added', output_index: " + i + "}")
                    .set("item", output.get(i)));
            for (String half :
                    Dialect.halves(output.get(i).at("/content/0/text").asText())) {
                events.add(object("{type: 'response.output_text.delta', output_index: " + i + "}")
                        .put("delta", half));
            }
            events.add(object("{type: 'response.output_item.done', output_index: " + i + "}")
                    .set("item", output.get(i)));
        }
        events.add(object("{type: 'response.completed'}").set("response", response));
        IntStream.range(0, events.size()).forEach(i -> events.get(i).put("sequence_number", i));
        return Dialect.events(events);
    }

    private ObjectNode item(String type, String fields) {
        return object(fields).put("type", type).put("id", PREFIXES.get(type) + "native" + ids.incrementAndGet());
    }
}
