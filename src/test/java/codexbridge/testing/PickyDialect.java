package codexbridge.testing;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A Chat server that nobody has a profile for, and that refuses some of what is optional. */
public record PickyDialect(ErrorShape shape, Set<Whim> whims, Dialect plain) implements Dialect {
    public enum Whim {
        NO_STREAM_OPTIONS,
        NO_PARALLEL_SWITCH,
        NO_TOOL_CHOICE,
        NO_EFFORT,
        FEW_EFFORTS,
        NO_FORMAT,
        ONLY_JSON_OBJECT,
        NO_REASONING_BACK,
        NO_MAX_TOKENS,
        NO_TEMPERATURE,
        ONLY_AUTO;

        /** Whether a request can give way to it and still get all that it asks for. */
        public boolean losesNothing() {
            return List.of(NO_STREAM_OPTIONS, NO_MAX_TOKENS).contains(this);
        }
    }

    public PickyDialect(ErrorShape shape, Set<Whim> whims) {
        this(shape, whims, new ChatDialect(ChatRules.GENERIC));
    }

    /** One of a family, with a few whims. */
    public static PickyDialect seeded(long seed) {
        Random random = new Random(seed * 7919);
        return new PickyDialect(
                List.of(ErrorShape.values()).get(random.nextInt(ErrorShape.values().length)),
                Arrays.stream(Whim.values())
                        .filter(whim -> random.nextBoolean())
                        .collect(Collectors.toCollection(TreeSet::new)));
    }

    @Override
    public View check(Provider.Seen request) {
        JsonNode body = request.body();
        whims.forEach(whim -> {
            switch (whim) {
                case NO_STREAM_OPTIONS -> unknown(body, "stream_options");
                case NO_PARALLEL_SWITCH -> unknown(body, "parallel_tool_calls");
                case NO_TOOL_CHOICE -> unknown(body, "tool_choice");
                case NO_EFFORT -> unknown(body, "reasoning_effort");
                case NO_FORMAT -> unknown(body, "response_format");
                case NO_MAX_TOKENS -> unknown(body, "max_tokens");
                case NO_TEMPERATURE -> unknown(body, "temperature");
                case FEW_EFFORTS -> only(body, "reasoning_effort", "low", "medium");
                case ONLY_JSON_OBJECT -> only(body, "response_format.type", "text", "json_object");
                case ONLY_AUTO -> only(body, "tool_choice", "auto");
                case NO_REASONING_BACK -> {
                    if (body.get("messages").findValue("reasoning_content") != null) {
                        throw shape.unknown("messages.2.reasoning_content");
                    }
                }
            }
        });
        return plain.check(request);
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        return plain.answer(request, view, say);
    }

    @Override
    public String toString() {
        return shape + " " + whims;
    }

    private void unknown(JsonNode body, String field) {
        if (body.has(field)) {
            throw shape.unknown(field);
        }
    }

    private void only(JsonNode body, String field, String... allowed) {
        JsonNode sent = body.at("/" + field.replace('.', '/'));
        if (!sent.isMissingNode() && !List.of(allowed).contains(sent.asText())) {
            throw shape.value(field, sent.asText(), List.of(allowed));
        }
    }
}
