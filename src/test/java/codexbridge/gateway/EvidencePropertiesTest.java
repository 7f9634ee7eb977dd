package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.ErrorShape;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterProperty;

class EvidencePropertiesTest {
    private static final String TUNED =
            "{tool_choice: 'auto', parallel_tool_calls: true, reasoning: {effort: 'high'}, temperature: 1,"
                    + " text: {format: {type: 'json_schema', name: 'n', schema: {type: 'object'}}}}";

    /** Words that would decide an error's handling, if they were the provider's. */
    private static final List<String> LOADED = List.of(
            "insufficient_funds",
            "rate limit",
            "cat docs/effort.md",
            "context_length_exceeded",
            "the prompt is too long",
            "unknown parameter: stream_options",
            "structured output is not supported",
            "roles must alternate",
            "try again in 9s",
            "model not found",
            "image input is not supported",
            "invalid api key",
            "tool_use_failed",
            "daily quota",
            "overloaded",
            "streaming is not supported",
            "max_tokens must be at most 2048",
            "too many images",
            "余额不足",
            "invalid request");

    private final Bridge bridge = new Bridge();
    private final Provider provider = bridge.provider("custom");
    private final Api api = bridge.start("custom");
    private int threads;

    /** {@code quotes} says whose text stands at the {@code %s}: the model's, the user's or a tool's name. */
    record Shape(int status, String quotes, String body) {}

    @AfterProperty
    void stop() {
        bridge.close();
    }

    private static Shape saying(int status, String quotes, String message) {
        return new Shape(
                status,
                quotes,
                object("{}").set("error", object("{}").put("message", message)).toString());
    }

    @Provide
    Arbitrary<Shape> shapes() {
        return Arbitraries.of(
                saying(500, "model", "error parsing tool call: raw='{\"cmd\":\"%s\"]}', err=invalid character"),
                saying(500, "model", "Failed to parse input at pos 12: <tool_call>%s"),
                saying(400, "model", "Could not decode the function arguments of the reply: %s"),
                saying(502, "model", "the worker choked on \"echo %s\""),
                saying(500, "model", "unexpected text `say %s` at the end"),
                new Shape(400, "model", "{\"error\":{\"message\":\"Bad generation\",\"failed_generation\":\"%s\"}}"),
                new Shape(
                        422,
                        "user",
                        "{\"detail\":[{\"loc\":[\"body\",\"x\"],\"msg\":\"Not valid\",\"input\":\"%s\"}]}"),
                saying(400, "user", "1 validation error [type=string_type, input_value='%s', input_type=str]"),
                saying(400, "user", "Cannot handle this text: Please %s"),
                saying(400, "user", "The prompt is too long: “Please %s”"),
                saying(400, "user", "Bad content near ...ase %s... in the request"),
                saying(400, "user", "The prompt is too long at: …ase %s…"),
                saying(429, "user", "Busy with 'Please %s'"),
                saying(400, "name", "Invalid definition for function '%s'"),
                saying(400, "name", "Tool %s is declared twice"));
    }

    @Provide
    Arbitrary<String> texts() {
        return Combinators.combine(
                        Arbitraries.of(LOADED),
                        Arbitraries.of("", "it's ", "a ' b ", "a \" b ", "{", "\n"),
                        Arbitraries.of("", " now", "'", "\"}"))
                .as((words, before, after) -> before + words + after);
    }

    private Api newConversation() {
        return api.with("originator", "codex_exec", "thread-id", "t" + threads++);
    }

    private static ObjectNode tuned() {
        return request(user("one"), user("").set("content", picture("PIC1")), user("two"))
                .setAll(object(TUNED));
    }

    /** What Codex is told, and how each resend differs from the first request. */
    private List<Object> handling(Shape shape, String written) {
        String text = shape.quotes().equals("name") ? "get_" + written.replaceAll("\\W+", "_") : written;
        String quoted = TextNode.valueOf(text).toString();
        provider.seen.clear();
        provider.always(view ->
                Move.status(shape.status(), shape.body().formatted(quoted.substring(1, quoted.length() - 1))));
        ObjectNode request = tuned();
        if (shape.quotes().equals("name")) {
            ((ObjectNode) request.at("/tools/0")).put("name", text);
        } else if (shape.quotes().equals("user")) {
            request.withArrayProperty("input").add(user("Please " + text));
        }
        Answer answer = newConversation().post(request);
        JsonNode first = provider.seen.get(0).body();
        return List.of(
                answer.at("/error/code"),
                answer.at("/error/headers/retry-after"),
                answer.at("/error/message").contains(" Fix: "),
                provider.seen.stream()
                        .map(seen -> first.propertyStream()
                                .filter(field ->
                                        !field.getValue().equals(seen.body().get(field.getKey())))
                                .map(Map.Entry::getKey)
                                .toList())
                        .toList());
    }

    @Property(seed = "41", tries = 300)
    void noTextThatAnErrorQuotesChangesHowItIsHandled(@ForAll("shapes") Shape shape, @ForAll("texts") String text) {
        assertThat(handling(shape, text)).isEqualTo(handling(shape, "plain words"));
    }

    @Property(seed = "42", tries = 40)
    void norDoesAConversationThatSpeaksOfTheError(@ForAll("texts") String text) {
        provider.always(view -> Move.error(400, "litellm.BadRequestError: the prompt is too long"));

        assertThat(api.post(request(user(text), user("the prompt is too long"))).at("/error/code"))
                .isEqualTo("context_length_exceeded");
    }

    private JsonNode sentForANewConversation() {
        provider.always(view -> Move.say("ok"));
        newConversation().post(tuned());
        return provider.last();
    }

    @Property(seed = "43", tries = 150)
    void afterAPassingFaultANewConversationIsSentAsBefore(
            @ForAll("texts") String words, @ForAll("statuses") int status, @ForAll boolean asCodex) {
        JsonNode before = sentForANewConversation();
        // A 4xx that names a field or a form is believed at once, and so is no passing fault.
        Assume.that(status != 400 || !words.matches("(?s).*(stream|alternate|max_tokens).*"));

        provider.then(
                status == 200
                        ? Move.stream(sse(
                                "{choices: [{delta: {role: 'assistant'}}]}",
                                object("{}")
                                        .set("error", object("{}").put("message", words))
                                        .toString()))
                        : Move.error(status, words));
        (asCodex ? newConversation() : api).post(tuned());

        assertThat(sentForANewConversation()).isEqualTo(before);
    }

    @Provide
    Arbitrary<Integer> statuses() {
        return Arbitraries.of(200, 400, 408, 429, 500, 502, 503);
    }

    @Property(seed = "44", tries = 150)
    void andSoItIsAfterAnotherClientsValueWasRefused(
            @ForAll ErrorShape shape, @ForAll("tunedFields") String field, @ForAll boolean asCodex) {
        JsonNode before = sentForANewConversation();

        provider.always(view -> {
            JsonNode value = provider.last().at("/" + field.replace('.', '/'));
            if (value.isMissingNode()) {
                return Move.say("ok");
            }
            throw shape.value(field, value.asText(), List.of("other"));
        });
        (asCodex ? newConversation() : api).post(tuned());

        assertThat(sentForANewConversation()).isEqualTo(before);
        assertThat(bridge.server.lessons().ofModels()).isEmpty();
    }

    @Provide
    Arbitrary<String> tunedFields() {
        return Arbitraries.of(
                "temperature",
                "reasoning_effort",
                "tool_choice",
                "parallel_tool_calls",
                "response_format.json_schema.name",
                "messages.1.content.0.image_url.url");
    }
}
