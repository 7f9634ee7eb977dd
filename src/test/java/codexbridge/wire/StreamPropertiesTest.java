package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.Supplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.GenerationMode;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AfterProperty;

class StreamPropertiesTest {
    private static final Move.Say REPLY = new Move.Say(
            "Überlegen ☕", "Schön 😀 so.", List.of(new Move.Call("f", "{\"a\":\"ü\"}"), new Move.Call("f", "{}")));

    /** What marks the event with each wire's finish. */
    private static final Map<String, String> FINISHES = Map.of(
            "deepseek",
            "finish_reason",
            "anthropic",
            "stop_reason",
            "gemini",
            "finishReason",
            "openai",
            "response.completed",
            "plain",
            "response.completed");

    private final Bridge bridge = new Bridge();
    private final Map<String, Provider> providers = new HashMap<>();
    private final Map<String, Api> apis = new HashMap<>();
    private final Map<String, String> streams = new HashMap<>();

    StreamPropertiesTest() {
        for (String name : FINISHES.keySet()) {
            providers.put(
                    name,
                    bridge.provider(
                            name,
                            "thinking = 'enabled'"
                                    + (name.equals("plain") ? "\nmodels.m.plain_responses = true" : "")));
            apis.put(name, name.equals("plain") ? bridge.start(name).asCodex() : bridge.start(name));
            apis.get(name).post(request());
            streams.put(name, providers.get(name).render(REPLY));
        }
    }

    @AfterProperty
    void stop() {
        bridge.close();
    }

    @Provide
    Arbitrary<String> wires() {
        return Arbitraries.of(new TreeSet<>(FINISHES.keySet()));
    }

    @Property(seed = "11", tries = 120)
    void aStreamSplitAtAnyBytesGivesTheSameEvents(@ForAll("wires") String wire, @ForAll Random random) {
        byte[] bytes = streams.get(wire).getBytes(UTF_8);
        int longest = 1 + random.nextInt(40);
        Answer whole = replay(wire, bytes, () -> bytes.length);
        assertThat(whole.items("function_call")).hasSize(2);
        assertThat(comparable(replay(wire, bytes, () -> 1 + random.nextInt(longest))))
                .isEqualTo(comparable(whole));
    }

    /** Every byte is tried, which a sample could not promise. The relay holds no call back, so there only the ending is checked. */
    @Tag("slow")
    @Property(seed = "12", generation = GenerationMode.EXHAUSTIVE)
    void aStreamCutBeforeItsFinishFailsOnceAndGivesNoCall(@ForAll("wires") String wire) {
        String stream = streams.get(wire);
        int finishEnds = stream.substring(
                        0,
                        stream.indexOf(
                                '\n',
                                stream.indexOf("data:", stream.lastIndexOf("\n", stream.indexOf(FINISHES.get(wire))))))
                .strip()
                .getBytes(UTF_8)
                .length;
        for (int length = 0; length < finishEnds; length++) {
            Answer answer = replay(wire, Arrays.copyOf(stream.getBytes(UTF_8), length), () -> Integer.MAX_VALUE);
            assertThat(answer.types())
                    .as("cut at %d", length)
                    .endsWith("failed")
                    .containsOnlyOnce("failed")
                    .doesNotContain("completed", "incomplete");
            assertThat(wire.equals("openai") || !answer.body().contains("function_call"))
                    .isTrue();
        }
    }

    @Property(seed = "13", tries = 600)
    void aMutatedStreamEndsOnceAndNeverInABug(@ForAll("wires") String wire, @ForAll Random random) {
        String mutated = streams.get(wire)
                .lines()
                .map(line -> line.startsWith("data: {") && random.nextInt(4) == 0
                        ? "data: " + mutate(parse(line.substring(6)), random)
                        : line)
                .collect(joining("\n", "", "\n"));
        byte[] bytes = mutated.getBytes(UTF_8);
        if (random.nextInt(4) == 0) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        Answer answer = replay(wire, bytes, () -> bytes.length);
        assertThat(answer.types())
                .filteredOn(type -> type.matches("completed|incomplete|failed"))
                .hasSize(1);
        assertThat(answer.body())
                .as("%s", bridge.log.get(bridge.log.size() - 1))
                .doesNotContain("itself failed")
                .endsWith("data: [DONE]\n\n");
    }

    @Property(seed = "14", tries = 1200)
    void aMutatedRequestIsAnsweredOrRefusedWithAReason(@ForAll("wires") String wire, @ForAll Random random) {
        JsonNode request = request(
                        developer("d"),
                        user("").set("content", picture("QUJD")),
                        call("a"),
                        result("a", "1"),
                        json("{type: 'reasoning', id: 'rs_1', summary: [], encrypted_content: 'codex-bridge.1.e30'}"),
                        assistant("a"),
                        json(
                                "{type: 'tool_search_output', call_id: 's', tools: [{type: 'namespace', name: 'n', tools: [{type: 'custom', name: 'c', format: {definition: 'x'}}]}]}"))
                .setAll(
                        object(
                                "{instructions: 'i', tool_choice: {type: 'function', name: 'f'}, reasoning: {effort: 'low'}, max_output_tokens: 9, temperature: 1, stop: ['s'],"
                                        + " text: {format: {type: 'json_schema', schema: {type: 'object'}}}, client_metadata: {'x-codex-turn-metadata': '{}'},"
                                        + " tools: [{type: 'function', name: 'f', parameters: {anyOf: [{'$ref': '#/$defs/d'}], '$defs': {d: {properties: {p: {items: []}}}}}}]}"));
        for (int mutations = 1 + random.nextInt(3); mutations > 0; mutations--) {
            request = mutate(request, random);
        }
        Answer answer = apis.get(wire).post(request);
        assertThat(answer.status()).as("%s gave %s", request, answer.body()).isIn(200, 400);
        // Codex is told of a bad request in an event.
        boolean refused = answer.status() != 200 || answer.at("/error/code").equals("invalid_prompt");
        assertThat(answer.at(refused ? "/error/message" : "/status"))
                .isNotEmpty()
                .isNotEqualTo("failed");
    }

    /** Replaces one value somewhere in the tree by one of another kind. */
    private static JsonNode mutate(JsonNode node, Random random) {
        if (node.isEmpty() || random.nextInt(8) == 0) {
            List<String> strangers = List.of(
                    "null",
                    "-1",
                    "1e300",
                    "true",
                    "''",
                    "'data:'",
                    "'x'",
                    "[]",
                    "[null, 1]",
                    "{}",
                    "{type: 7}",
                    "'#/~'");
            return json(strangers.get(random.nextInt(strangers.size())));
        }
        int index = random.nextInt(node.size());
        if (node instanceof ArrayNode array) {
            array.set(index, mutate(array.get(index), random));
        } else {
            Map.Entry<String, JsonNode> field = List.copyOf(node.properties()).get(index);
            field.setValue(mutate(field.getValue(), random));
        }
        return node;
    }

    private Answer replay(String wire, byte[] bytes, Supplier<Integer> pieceLengths) {
        providers.get(wire).then((Move.Raw) exchange -> {
            exchange.sendResponseHeaders(200, 0);
            for (int sent = 0, length; sent < bytes.length; sent += length) {
                length = Math.min(pieceLengths.get(), bytes.length - sent);
                exchange.getResponseBody().write(bytes, sent, length);
                exchange.getResponseBody().flush();
            }
        });
        return apis.get(wire).post(request());
    }

    /** Without what differs between any two runs: ids, times, heartbeats, and the envelope that holds made-up ids. */
    private static List<String> comparable(Answer answer) {
        return answer.events().stream()
                .filter(event -> !event.get("type").asText().equals("response.in_progress"))
                .map(event -> event.toString()
                        .replaceAll(
                                "_cb0\\w+|\"(created_at|completed_at|sequence_number)\":\\d+|codex-bridge\\.1\\.[\\w-]+",
                                ""))
                .toList();
    }
}
