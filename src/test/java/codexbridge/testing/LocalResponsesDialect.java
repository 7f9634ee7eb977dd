package codexbridge.testing;

import static codexbridge.testing.Dialect.require;

import codexbridge.provider.Refusal;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The Responses route of llama.cpp or Ollama. Each drops what it does not know without a word, and hands the messages to a chat template. */
public record LocalResponsesDialect(boolean isLlamaCpp) implements Dialect {
    private static final Dialect LENIENT = OtherResponsesDialect.lenient(null);

    @Override
    public View check(Provider.Seen request) {
        JsonNode body = request.body();
        boolean isMistral = body.path("model").asText().toLowerCase(Locale.ROOT).contains("stral")
                || body.path("model").asText().equals("renamed");
        boolean usersTurn = true;
        boolean hasBegun = body.has("instructions");
        for (JsonNode item : body.path("input")) {
            String type = item.path("type").asText("message");
            String role = item.path("role").asText();
            require(
                    !isLlamaCpp || type.matches("message|reasoning|function_call(_output)?"),
                    "Cannot determine type of 'item'");
            require(
                    !isLlamaCpp || !hasBegun || !role.matches("system|developer"),
                    "System message must be at the beginning");
            hasBegun = true;
            boolean isAnswer = role.equals("assistant");
            if (isMistral && (role.equals("user") || isAnswer)) {
                if (usersTurn == isAnswer) {
                    throw new Refusal(
                            500,
                            "Error: Jinja Exception: After the optional system message, conversation roles must alternate user and assistant roles except for tool calls and results.");
                }
                usersTurn = isAnswer;
            }
            require(
                    !isMistral || item.path("call_id").asText("123456789").matches("[A-Za-z0-9]{9}"),
                    "Tool call IDs should be alphanumeric strings with length 9!");
        }
        View view = LENIENT.check(new Provider.Seen(
                request.target().replaceFirst("^(/v1)?", "/v1"),
                Map.of("authorization", List.of("Bearer " + Provider.KEY)),
                body));
        // Ollama shows the model the others' names, with no parameters, so they cannot be used either.
        view.tools.retainAll(body.path("tools")
                .valueStream()
                .filter(tool -> tool.path("type").asText().equals("function"))
                .map(tool -> tool.path("name").asText())
                .toList());
        return view;
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        return LENIENT.answer(request, view, say);
    }
}
