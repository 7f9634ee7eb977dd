package codexbridge.testing;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** A provider's side of a wire, written from its documented rules and sharing no code with the product. */
public interface Dialect {
    /** What the real provider would answer with this status: a message, or a whole JSON body. */
    final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1;

        final int status;

        Refusal(int status, String message) {
            super(message);
            this.status = status;
        }
    }

    /** Throws a {@link Refusal} for a request that breaks a rule. */
    View check(Provider.Seen request);

    /** The body of the answer: an event stream or one document, as the request asked. */
    String answer(Provider.Seen request, View view, Move.Say say);

    default boolean takesGets() {
        return false;
    }

    static void require(boolean rule, String message) {
        if (!rule) {
            throw new Refusal(400, message);
        }
    }

    static void requireKey(boolean valid) {
        if (!valid) {
            throw new Refusal(401, "Authentication fails: your API key is invalid");
        }
    }

    static void requirePath(Provider.Seen request, String pattern) {
        if (!request.target().matches(pattern)) {
            throw new Refusal(404, "Not Found");
        }
    }

    static void requireOnly(JsonNode object, String fields) {
        object.fieldNames()
                .forEachRemaining(field ->
                        require(List.of(fields.split(" ")).contains(field), "property '" + field + "' is unsupported"));
    }

    static void requireTool(String name, JsonNode schema, View view) {
        require(
                name.matches("[A-Za-z_][A-Za-z0-9_-]{0,63}") && !view.tools.contains(name),
                "invalid or repeated tool name " + name);
        require(
                schema.path("type").asText().equals("object")
                        && !schema.has("anyOf")
                        && !schema.has("oneOf")
                        && !schema.has("allOf"),
                "a tool's schema needs a plain object root");
        view.tools.add(name);
    }

    /** A text in two pieces, as a stream would cut it. */
    static List<String> halves(String text) {
        int middle = text.offsetByCodePoints(0, text.codePointCount(0, text.length()) / 2);
        return text.isEmpty() ? List.of() : List.of(text.substring(0, middle), text.substring(middle));
    }

    static String events(List<? extends JsonNode> events) {
        return events.stream()
                .map(event -> (event.has("type") ? "event: " + event.get("type").asText() + "\n" : "") + "data: "
                        + event + "\n\n")
                .collect(joining());
    }
}
