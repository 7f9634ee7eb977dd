package codexbridge.doctor;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** The checks of tool calling. */
record ToolChecks(TestBench bench) {
    static ObjectNode schemaOf(String parameter) {
        ObjectNode schema = Json.typed("object").put("additionalProperties", false);
        schema.putObject("properties").set(parameter, Json.typed("string"));
        return schema.set("required", Json.array().add(parameter));
    }

    static ObjectNode function(String name, String parameter) {
        return Json.typed("function")
                .put("name", name)
                .put("description", "Does " + name + ".")
                .set("parameters", schemaOf(parameter));
    }

    Verdict toolCall() {
        String value = TestBench.randomWord();
        Probe.Answer answer = calling(recording("Call record with value \"" + value + "\"."));
        if (!valuesOf(answer).contains(value)) {
            throw wrongArguments(answer);
        }
        return Verdict.pass("called with the requested value");
    }

    Verdict parallelCalls() {
        List<String> values = List.of(TestBench.randomWord(), TestBench.randomWord());
        Probe.Answer answer = calling(recording("Call record twice at once, with value \"" + values.get(0)
                        + "\" and with value \"" + values.get(1) + "\".")
                .put("parallel_tool_calls", true));
        if (!values.containsAll(valuesOf(answer))) {
            throw wrongArguments(answer);
        }
        return valuesOf(answer).containsAll(values)
                ? Verdict.pass("two calls in one answer")
                : Verdict.warn("the model made one call at a time, which works but is slower");
    }

    Verdict toolLoop() {
        ObjectNode request = lookingUp("");
        finishLoop(request, calling(request));
        return Verdict.pass("the answer used the tool's result");
    }

    Verdict invalidArguments() {
        ObjectNode request = recording("Call record with value \"" + TestBench.randomWord() + "\".");
        request.withArrayProperty("input")
                .add(Json.typed("function_call")
                        .put("call_id", "broken1")
                        .put("name", "record")
                        .put("arguments", "{\"value\": \"cut of"))
                .add(result("broken1", "failed to parse the arguments: the JSON ends too early"));
        Probe.Answer answer = bench.live().ask(request);
        if (answer.text().isBlank() && answer.items("function_call").isEmpty()) {
            throw Verdict.failure("the model said nothing after a broken call", Advice.OTHER_MODEL);
        }
        return Verdict.pass("the model went on after broken JSON");
    }

    Verdict applyPatch() {
        List<String> allowed = bench.toolTypes();
        if (allowed != null && !allowed.contains("custom")) {
            throw Verdict.failure(
                    "the model is not offered apply_patch, so it can edit files only with the shell",
                    "add \"custom\" to tool_types under [server] in config.toml.");
        }
        String word = TestBench.randomWord();
        ObjectNode request = bench.live()
                .request("Use apply_patch to add the file \"note.txt\" with the one line \"" + word + "\".");
        request.putArray("tools")
                .add(
                        Json.typed("custom")
                                .put("name", "apply_patch")
                                .put(
                                        "description",
                                        "Edits files. The input is the lines *** Begin Patch, *** Add File: PATH, each new line after a +, and *** End Patch."));
        String patch = Json.string(callsOf(calling(request)).get(0), "input");
        if (!patch.strip()
                .matches("\\*\\*\\* Begin Patch\n\\*\\*\\* Add File: (\\./)?note\\.txt\n\\+" + word
                        + "\n\\*\\*\\* End Patch")) {
            throw Verdict.failure(
                    "this is not the patch that was asked for: " + Verdict.quote(patch), Advice.OTHER_MODEL);
        }
        return Verdict.pass("a well-formed patch");
    }

    Verdict reasoningReplay() {
        ObjectNode request = lookingUp("Think first. ");
        request.putObject("reasoning").put("effort", "high");
        request.putArray("include").add("reasoning.encrypted_content");
        Probe.Answer first = calling(request);
        finishLoop(request, first);
        if (!first.notices().isEmpty()) {
            return Verdict.warn(String.join(" ", first.notices()) + " List the model's efforts in its profile");
        }
        return first.items("reasoning").stream()
                        .anyMatch(
                                item -> !Json.string(item, "encrypted_content").isEmpty())
                ? Verdict.pass("a loop with thinking went through")
                : Verdict.warn(
                        "the model showed no thinking, so none was replayed; if it does think, set reasoning_path or think_tags under [chat]");
    }

    private void finishLoop(ObjectNode request, Probe.Answer first) {
        String code = TestBench.randomWord();
        ArrayNode input = request.withArrayProperty("input");
        first.response().path("output").forEach(input::add);
        callsOf(first).forEach(call -> input.add(result(Json.string(call, "call_id"), "The code is " + code + ".")));
        ConversationChecks.require(
                bench.live().ask(request),
                code,
                FailureId.TOOL_RESULTS_LOST,
                "check that the server's chat template shows tool results, or " + Advice.OTHER_MODEL);
    }

    /** An answer with at least one call. If there is none, asking again without streaming tells why. */
    private Probe.Answer calling(ObjectNode request) {
        Probe.Answer answer = bench.live().ask(request);
        if (!callsOf(answer).isEmpty()) {
            return answer;
        }
        if (bench.model().streams() && !callsOf(bench.probe(false).ask(request)).isEmpty()) {
            throw Verdict.failure("the provider's stream loses calls that its whole answers have", Advice.NO_STREAM);
        }
        throw Verdict.failure(
                answer.error().isEmpty()
                        ? "no call came, only " + Verdict.quote(answer.text())
                        : "no call came: " + answer.error().replaceFirst(" Try again.*", ""),
                Advice.TOOL_PARSER);
    }

    private Verdict.Failed wrongArguments(Probe.Answer answer) {
        String arguments = Json.string(callsOf(answer).get(0), "arguments");
        boolean damaged = Json.parse(arguments).isEmpty() && bench.model().streams();
        return Verdict.failure(
                "the call's arguments are not those asked for: " + Verdict.quote(arguments),
                damaged ? Advice.NO_STREAM : Advice.OTHER_MODEL);
    }

    private ObjectNode recording(String prompt) {
        return bench.live().request(prompt).set("tools", Json.array().add(function("record", "value")));
    }

    private ObjectNode lookingUp(String preface) {
        return bench.live()
                .request(preface + "Call lookup with key \"door\", then tell me the code it returns.")
                .set("tools", Json.array().add(function("lookup", "key")));
    }

    private static ObjectNode result(String callId, String output) {
        return Json.typed("function_call_output").put("call_id", callId).put("output", output);
    }

    private static List<JsonNode> callsOf(Probe.Answer answer) {
        return Lists.concat(answer.items("function_call"), answer.items("custom_tool_call"));
    }

    private static List<String> valuesOf(Probe.Answer answer) {
        return callsOf(answer).stream()
                .map(call -> Json.string(call, "name").equals("record")
                        ? Json.string(Json.parse(Json.string(call, "arguments")), "value")
                        : "")
                .toList();
    }
}
