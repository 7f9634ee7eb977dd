package codexbridge.testing;

import static codexbridge.testing.Dialect.require;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Another vendor's Responses server. It refuses some or all of Codex's private forms, and needs its own thinking back as it gave it.
 *
 * @param wording the error, in which {@code %s} is the form that is refused
 * @param carelessness null for a server whose replies are well formed
 */
public record OtherResponsesDialect(Set<Form> refused, String wording, Random carelessness) implements Dialect {
    private static final AtomicInteger IDS = new AtomicInteger();

    public enum Form {
        NAMESPACE,
        CUSTOM,
        COMPACTION,
        ADDITIONAL_TOOLS,
        AGENT_MESSAGE,
        PICTURE_AS_RESULT,
        NOTE_AMID_CALLS,
        PHASE
    }

    public static OtherResponsesDialect strict() {
        return new OtherResponsesDialect(EnumSet.allOf(Form.class), "unknown variant `%s`", null);
    }

    public static OtherResponsesDialect lenient(Random carelessness) {
        return new OtherResponsesDialect(Set.of(), "", carelessness);
    }

    @Override
    public View check(Provider.Seen request) {
        Dialect.requirePath(request, "/v1/responses");
        Dialect.requireKey(request.header("authorization").equals("Bearer " + Provider.KEY));
        JsonNode body = request.body();
        View view = new View();
        view.model = body.path("model").asText();
        view.streamed = body.path("stream").asBoolean();
        view.thinking = true;
        view.system = body.path("instructions").asText();
        for (JsonNode tool : body.path("tools")) {
            String type = tool.path("type").asText();
            refuse(Form.NAMESPACE, type.equals("namespace"));
            refuse(Form.CUSTOM, type.equals("custom"));
            if (type.equals("function")) {
                Dialect.requireTool(tool.path("name").asText(), tool.path("parameters"), view);
            } else {
                view.tools.add(tool.path("name").asText());
            }
        }
        Set<String> unanswered = new HashSet<>();
        body.path("input").forEach(item -> checkItem(item, unanswered, view));
        require(unanswered.isEmpty(), "No tool output found for function call");
        return view;
    }

    private void checkItem(JsonNode item, Set<String> unanswered, View view) {
        String type = item.path("type").asText("message");
        String role = item.path("role").asText();
        JsonNode content = item.has("output") ? item.get("output") : item.path("content");
        String text = content.isArray() ? String.join("", each(content, "/text")) : content.asText();
        refuse(Form.NAMESPACE, item.has("namespace"));
        refuse(Form.CUSTOM, type.startsWith("custom"));
        refuse(Form.COMPACTION, type.startsWith("compaction"));
        refuse(Form.ADDITIONAL_TOOLS, type.equals("additional_tools"));
        refuse(Form.AGENT_MESSAGE, type.equals("agent_message"));
        refuse(Form.PICTURE_AS_RESULT, item.path("output").findValue("image_url") != null);
        refuse(Form.NOTE_AMID_CALLS, role.matches("user|developer") && !unanswered.isEmpty());
        refuse(Form.PHASE, item.has("phase"));
        if (type.endsWith("_call")) {
            require(unanswered.add(item.path("call_id").asText()), "duplicate call_id");
        } else if (type.endsWith("_output")) {
            require(unanswered.remove(item.path("call_id").asText()), "No tool call found for this output");
            view.result(text);
        } else if (type.equals("reasoning")) {
            require(
                    item.path("encrypted_content").asText("sealed").equals("sealed")
                            && item.path("summary").isArray(),
                    "invalid reasoning item");
        } else if (role.equals("developer") && view.said.isEmpty()) {
            view.system += text;
        } else if (role.matches("user|developer")) {
            view.user(text);
        }
    }

    private void refuse(Form form, boolean present) {
        require(
                !present || !refused.contains(form),
                wording.formatted(form.name().toLowerCase(Locale.ROOT)));
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        List<ObjectNode> items = new ArrayList<>();
        if (!say.thinking().isEmpty()) {
            items.add(item("reasoning", "rs_")
                    .put("encrypted_content", "sealed")
                    .set("summary", list(object("{type: 'summary_text'}").put("text", say.thinking()))));
        }
        if (!say.text().isEmpty()) {
            items.add(item("message", "msg_")
                    .put("role", "assistant")
                    .set(
                            "content",
                            list(object("{type: 'output_text', annotations: []}")
                                    .put("text", say.text()))));
        }
        for (Move.Call call : say.calls()) {
            items.add(callOf(call, request.body().path("tools")).put("call_id", "call_" + IDS.incrementAndGet()));
        }
        ObjectNode response = object(
                        "{object: 'response', status: 'completed', usage: {input_tokens: 100, output_tokens: 10, total_tokens: 110,"
                                + " input_tokens_details: {cached_tokens: " + view.tokens.read()
                                + "}, output_tokens_details: {reasoning_tokens: 0}}}")
                .put("id", "resp_" + IDS.incrementAndGet());
        return view.streamed
                ? new ResponsesStream(carelessness).of(response, items)
                : response.set("output", list().addAll(items)).toString();
    }

    /** In the form in which its tool was declared. */
    private static ObjectNode callOf(Move.Call call, JsonNode tools) {
        for (JsonNode tool : tools) {
            String name = tool.path("name").asText();
            if (tool.path("type").asText().equals("custom") && name.equals(call.name())) {
                return item("custom_tool_call", "ctc_")
                        .put("name", name)
                        .set("input", parse(call.arguments()).get("input"));
            }
            if (tool.has("tools") && call.name().startsWith(name + "__")) {
                return item("function_call", "fc_")
                        .put("namespace", name)
                        .put("name", call.name().substring(name.length() + 2))
                        .put("arguments", call.arguments());
            }
        }
        return item("function_call", "fc_").put("name", call.name()).put("arguments", call.arguments());
    }

    private static ObjectNode item(String type, String prefix) {
        return object("{status: 'completed'}").put("type", type).put("id", prefix + IDS.incrementAndGet());
    }
}
