package codexbridge.doctor;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Model;
import codexbridge.provider.Protocol;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The checks that need no tool call. Each asks for a random word, so that no canned answer can pass. */
record ConversationChecks(TestBench bench) {
    /** Over the letters of {@link #letterOf}: created, then items that each hold their own events, then completed. */
    private static final Pattern EVENT_ORDER = Pattern.compile("C(Ap*D)+E");

    /** Some providers cache nothing shorter than 4,096 tokens. */
    private static final int CACHE_PROMPT_LINES = 600;

    Verdict text() {
        echo(false);
        return Verdict.pass("a random word came back");
    }

    Verdict textStream() {
        Probe.Answer answer = echo(true);
        String order = answer.events().stream()
                .map(event -> letterOf(Json.string(event, "type")))
                .collect(joining());
        List<String> deltas = answer.events().stream()
                .filter(event -> Json.string(event, "type").equals("response.output_text.delta"))
                .map(event -> Json.string(event, "delta"))
                .toList();
        // A Responses server's items may overlap, or come without deltas, and Codex still gets each whole.
        boolean madeWhole = bench.model().profile().protocol().isRelayed();
        if (!madeWhole && !EVENT_ORDER.matcher(order).matches()) {
            throw Verdict.failure(
                    "the events came out of order: "
                            + Verdict.quote(answer.events().stream()
                                    .map(event -> Json.string(event, "type"))
                                    .distinct()
                                    .collect(joining(" "))),
                    Advice.NO_STREAM);
        }
        if (!(madeWhole && deltas.isEmpty()) && !String.join("", deltas).endsWith(answer.text())) {
            throw Verdict.failure("the deltas do not add up to the answer", Advice.NO_STREAM);
        }
        return Verdict.pass(answer.events().size() + " events in order");
    }

    Verdict continuation() {
        String code = TestBench.randomWord();
        Probe.Answer answer = null;
        for (String prompt : List.of(
                "The code is \"" + code + "\". Reply with \"ok\".", "Reply with \"ready\".", "What was the code?")) {
            ObjectNode request = bench.live().request(prompt).put("store", true);
            answer = bench.live()
                    .ask(
                            answer == null
                                    ? request
                                    : request.put("previous_response_id", Json.string(answer.response(), "id")));
        }
        require(
                requireNonNull(answer),
                code,
                FailureId.NONE,
                "check that the server keeps earlier messages: its context window may be too small.");
        return Verdict.pass("turn 3 recalled a word of turn 1");
    }

    /** Asks for an answer in a schema, with a tool on offer, as Codex does. */
    Verdict structuredOutput() {
        String code = TestBench.randomWord();
        ObjectNode request = reporting(code);
        request.putArray("tools").add(ToolChecks.function("record", "value"));
        String text = bench.live().ask(request).text();
        if (!Json.parse(text).equals(Json.object().put("reported_code", code))) {
            Model model = bench.model();
            boolean wasLeftToTheProvider = model.profile().protocol() == Protocol.CHAT
                    && model.settings().abilities().structuredOutput()
                    && model.chat().schemaSupport() == ChatQuirks.SchemaSupport.ALWAYS;
            throw Verdict.failure(
                    FailureId.SCHEMA_IGNORED,
                    "the answer does not match the schema: " + Verdict.quote(text),
                    wasLeftToTheProvider
                            ? "set json_schema = \"json_object\" under [chat], which puts the schema in the prompt."
                            : Advice.OTHER_MODEL);
        }
        return Verdict.pass("the answer matches the schema");
    }

    /** A request for this code in a schema's form. */
    ObjectNode reporting(String code) {
        ObjectNode request = bench.live().request("The code is \"" + code + "\". Report it, using no tool.");
        request.putObject("text")
                .set(
                        "format",
                        Json.typed("json_schema")
                                .put("name", "report")
                                .put("strict", true)
                                .set("schema", ToolChecks.schemaOf("reported_code")));
        return request;
    }

    Verdict promptCache() {
        String salt = TestBench.randomWord();
        String prefix = salt
                + IntStream.range(0, CACHE_PROMPT_LINES)
                        .mapToObj(line -> "\nThis is filler line " + line + ".")
                        .collect(joining());
        // A cache may take a moment to fill, so there is a second chance.
        for (int round = 0; round < 3; round++) {
            ObjectNode request = bench.live()
                    .request("Reply with \"ok\".")
                    .put("instructions", prefix)
                    .put("prompt_cache_key", salt);
            JsonNode usage = bench.live().ask(request).response().path("usage");
            long input = usage.path("input_tokens").asLong();
            long cached =
                    usage.path("input_tokens_details").path("cached_tokens").asLong();
            if (cached > input) {
                throw Verdict.failure(
                        "it counts " + cached + " cached tokens in a prompt of " + input
                                + ", so Codex would compact too late",
                        "lower context_window for the model in the profile.");
            }
            if (round > 0 && cached > 0) {
                return Verdict.pass(cached + " of " + input + " tokens were cached");
            }
        }
        return Verdict.warn(
                "no cache hit was reported for a repeated prompt, so long work may be slower and cost more");
    }

    private static String letterOf(String type) {
        return switch (type) {
            case "response.created" -> "C";
            case "response.output_item.added" -> "A";
            case "response.output_item.done" -> "D";
            case "response.completed" -> "E";
            default -> type.endsWith(".delta") || type.endsWith(".added") || type.endsWith(".done") ? "p" : "";
        };
    }

    private Probe.Answer echo(boolean streamed) {
        String word = TestBench.randomWord();
        Probe.Answer answer = bench.live()
                .ask(bench.live().request("Reply with \"" + word + "\".").put("stream", streamed));
        require(answer, word, FailureId.NONE, answer.text().isEmpty() ? Advice.NO_STREAM : Advice.OTHER_MODEL);
        return answer;
    }

    static void require(Probe.Answer answer, String word, FailureId id, String fix) {
        if (!answer.text().toLowerCase(Locale.ROOT).contains(word)) {
            throw Verdict.failure(id, "the answer lacks the word " + word + ": " + Verdict.quote(answer.text()), fix);
        }
    }
}
