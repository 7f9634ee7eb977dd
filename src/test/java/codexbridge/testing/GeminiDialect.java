package codexbridge.testing;

import static codexbridge.testing.Dialect.require;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.Stream;

/** The generateContent API. It gives calls no ids, and signs the first of each step. */
public final class GeminiDialect implements Dialect {
    @Override
    public View check(Provider.Seen request) {
        Dialect.requirePath(request, "/v1beta/models/[^/:]+:(generateContent|streamGenerateContent\\?alt=sse)");
        require(
                request.header("x-goog-api-key").equals(Provider.KEY),
                "API key not valid. Please pass a valid API key.");
        JsonNode body = request.body();
        Dialect.requireOnly(body, "systemInstruction contents tools toolConfig generationConfig continuationToken");
        View view = new View();
        view.model = request.target().replaceAll(".*/|:.*", "");
        view.streamed = request.target().contains("stream");
        view.system = body.at("/systemInstruction/parts/0/text").asText();
        body.at("/tools/0/functionDeclarations")
                .forEach(tool ->
                        Dialect.requireTool(tool.path("name").asText(), tool.path("parametersJsonSchema"), view));
        require(body.has("tools") || !body.has("toolConfig"), "toolConfig needs tools");
        JsonNode config = body.path("generationConfig");
        JsonNode thinking = config.path("thinkingConfig");
        boolean older = view.model.contains("2.5");
        view.thinking = thinking.path("includeThoughts").asBoolean();
        require(config.path("temperature").asDouble() <= 2, "temperature must be in the range [0.0, 2.0]");
        require(
                !thinking.has(older ? "thinkingLevel" : "thinkingBudget"),
                "this model takes the other kind of thinking setting");
        require(
                thinking.path("thinkingLevel")
                        .asText("low")
                        .matches(view.model.matches(".*3\\.[56].*") ? "minimal|low|medium|high" : "low|medium|high"),
                "invalid thinking level");
        long budget = thinking.path("thinkingBudget").asLong(128);
        require(
                view.model.contains("pro") ? budget >= 128 && budget <= 32_768 : budget <= 24_576,
                "the thinking budget is out of range");
        require(
                !older || !body.has("tools") || !config.has("responseMimeType"),
                "function calling with a JSON response is unsupported");
        checkContents(body.path("contents"), older, view);
        return view;
    }

    private static void checkContents(JsonNode contents, boolean older, View view) {
        List<String> unanswered = List.of();
        String previous = "";
        for (JsonNode content : contents) {
            String role = content.path("role").asText();
            JsonNode parts = content.path("parts");
            require(role.matches("user|model") && !parts.isEmpty(), "invalid content");
            List<JsonNode> responses = parts.valueStream()
                    .filter(part -> part.has("functionResponse"))
                    .toList();
            require(
                    each(responses, "/functionResponse/name").equals(unanswered)
                            && (responses.isEmpty() || responses.size() == parts.size()),
                    "Please ensure that the number of function response parts is equal to the number of function call parts");
            for (JsonNode response : responses) {
                require(
                        response.at("/functionResponse/response").isObject()
                                && !(older && response.get("functionResponse").has("parts")),
                        "invalid function response");
                view.result(response.at("/functionResponse/response/output").asText());
            }
            List<JsonNode> calls =
                    parts.valueStream().filter(part -> part.has("functionCall")).toList();
            if (!calls.isEmpty()) {
                String signature = calls.get(0).path("thoughtSignature").asText();
                require(previous.equals("user"), "a function call turn must come immediately after a user turn");
                require(
                        signature.equals("skip_thought_signature_validator")
                                || signature.equals(signature(calls.get(0))),
                        "Function call is missing a thought_signature");
                calls.forEach(call -> require(call.at("/functionCall/args").isObject(), "args must be an object"));
            } else if (role.equals("user") && responses.isEmpty()) {
                view.user(String.join("", each(parts, "/text")));
            }
            unanswered = each(calls, "/functionCall/name");
            previous = role;
        }
        require(previous.equals("user"), "Requests ending with a model turn are not supported");
    }

    private static String signature(JsonNode part) {
        return "c2ln"
                + Integer.toHexString(part.at("/functionCall/name").hashCode()
                        + part.at("/functionCall/args").hashCode());
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        ArrayNode parts = list();
        if (view.thinking && !say.thinking().isEmpty()) {
            parts.add(object("{thought: true}").put("text", say.thinking()));
        }
        Dialect.halves(say.text()).forEach(half -> parts.add(object("{}").put("text", half)));
        for (Move.Call call : say.calls()) {
            ObjectNode part = object("{functionCall: {name: '" + call.name() + "', args: " + call.arguments() + "}}");
            parts.add(parts.findValue("functionCall") == null ? part.put("thoughtSignature", signature(part)) : part);
        }
        parts.add(json(say.calls().isEmpty() ? "{text: '', thoughtSignature: 'ZW5k'}" : "{text: ''}"));
        List<ObjectNode> chunks = (view.streamed ? parts.valueStream().map(Vocabulary::list) : Stream.of(parts))
                .map(some -> object("{candidates: [{content: {role: 'model', parts: " + some + "}}]}"))
                .toList();
        ObjectNode last = chunks.get(chunks.size() - 1);
        last.withObject("/candidates/0").put("finishReason", "STOP");
        last.set(
                "usageMetadata",
                object("{candidatesTokenCount: 6, thoughtsTokenCount: 4}")
                        .put("promptTokenCount", view.tokens.input())
                        .put("cachedContentTokenCount", view.tokens.read()));
        return view.streamed ? Dialect.events(chunks).replace("\n", "\r\n") : last.toString();
    }
}
