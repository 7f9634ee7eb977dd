package codexbridge.gateway.chain;

import static java.util.stream.Collectors.joining;

import codexbridge.gateway.attempt.Attempt;
import codexbridge.gateway.attempt.Dispatch;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.mend.AnswerSchema;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;

/**
 * Fails an answer that is not what a program asked for. A schema or a forced call may have gone to the model only as a wish, and some
 * servers ignore them without a word.
 */
public record VerifyAnswer(Dispatch.Factory dispatcher, Responder next) implements Responder {
    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        Outcome outcome = next.respond(attempt, turn);
        Request request = attempt.request();
        if (!(outcome instanceof Outcome.Answered answer)
                || request.isCompaction()
                || !Json.string(answer.response(), "status").equals("completed")) {
            return outcome;
        }
        List<InputItem> output = answer.response()
                .path("output")
                .valueStream()
                .map(InputItem::of)
                .toList();
        return breachOfChoice(request, output)
                .or(() -> breachOfStrictTool(request, output))
                .or(() -> breachOfFormat(request, output).filter(breach -> isOursToEnforce(turn)))
                .<Outcome>map(
                        breach -> new Outcome.Refused(
                                Failure.unusableAnswer(
                                        "request_not_followed",
                                        breach
                                                + ", and its provider did not enforce that. Ask again, or choose a model that can be held to it.")))
                .orElse(outcome);
    }

    private static Optional<String> breachOfChoice(Request request, List<InputItem> output) {
        JsonNode choice = request.body().path("tool_choice");
        String mode = choice.isObject() ? Json.firstString(choice, "mode", "type") : choice.asText("");
        String forced = Json.string(choice.has("function") ? choice.path("function") : choice, "name");
        List<InputItem> calls = output.stream().filter(InputItem::isCall).toList();
        boolean usedATool = output.stream()
                .anyMatch(item -> !item.is(InputItem.Kind.ASSISTANT_MESSAGE) && !item.is(InputItem.Kind.REASONING));
        if (mode.matches("function|custom")
                ? calls.stream().noneMatch(call -> call.text("name").equals(forced))
                : !usedATool && !mode.matches("|auto|none|allowed_tools")) {
            return Optional.of("the model did not make the call that tool_choice demands");
        }
        if (mode.equals("none") && !calls.isEmpty()) {
            return Optional.of("the model made a call that tool_choice forbids");
        }
        return Optional.of("the model made several calls, though parallel_tool_calls is false")
                .filter(breach -> calls.size() > 1
                        && !request.body().path("parallel_tool_calls").asBoolean(true));
    }

    private static Optional<String> breachOfStrictTool(Request request, List<InputItem> output) {
        return output.stream()
                .filter(item -> item.is(InputItem.Kind.FUNCTION_CALL)
                        && item.text("namespace").isEmpty())
                .flatMap(call -> request.body()
                        .path("tools")
                        .valueStream()
                        .filter(tool -> tool.path("strict").asBoolean()
                                && Json.string(tool, "name").equals(call.text("name")))
                        .flatMap(tool -> AnswerSchema.mismatch(call.callInput(), tool.path("parameters")).stream())
                        .map(why -> "the model's call of " + call.text("name") + " does not fit its strict schema ("
                                + why + ")"))
                .findFirst();
    }

    /** A reply with calls is not yet the answer, and a refusal says that it is none. */
    private static Optional<String> breachOfFormat(Request request, List<InputItem> output) {
        List<InputItem> messages = output.stream()
                .filter(item -> item.is(InputItem.Kind.ASSISTANT_MESSAGE)
                        && !item.text("phase").equals("commentary"))
                .toList();
        if (!request.asksForJson()
                || output.stream()
                        .anyMatch(item -> item.isCall() || (item.is(InputItem.Kind.OTHER_CALL) && messages.isEmpty()))
                || messages.stream().anyMatch(message -> message.json().findValue("refusal") != null)) {
            return Optional.empty();
        }
        String text = messages.stream()
                .flatMap(message -> message.texts().stream())
                .map(JsonNode::asText)
                .collect(joining());
        return AnswerSchema.mismatch(text, request.answerSchema())
                .map(why -> "the model's answer does not fit text.format (" + why + ")");
    }

    /** A schema that is not strict promises nothing, once the provider has it. */
    private boolean isOursToEnforce(TurnContext turn) {
        Request request = turn.lastSent().request();
        Dispatch sent = dispatcher.of(turn.lastSent(), turn.record());
        return request.body().path("text").path("format").path("strict").asBoolean()
                || !DottedPath.has(
                        sent.toProvider().body(), sent.settings().paths().schema());
    }
}
