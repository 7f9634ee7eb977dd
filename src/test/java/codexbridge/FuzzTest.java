package codexbridge;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.base.UserError;
import codexbridge.files.DotEnv;
import codexbridge.json.Json;
import codexbridge.mend.CallMender;
import codexbridge.mend.PrintedCalls;
import codexbridge.mend.Signature;
import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.GenerationMode;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AfterProperty;

/** Our own parsers, on valid inputs that are damaged at random. None may crash, hang, or put out invalid JSON. */
class FuzzTest {
    private static final List<String> PIECES = List.of(
            "\"",
            "\\",
            "\\\"",
            "\\u",
            "\\ud83d",
            "{",
            "}",
            "[",
            "]",
            ":",
            ",",
            "'",
            "#",
            "=",
            " ",
            "\n",
            "\r",
            "\r\n",
            "\0",
            "\u00A0",
            "☕",
            "😀",
            "data:",
            "\n\ndata: ",
            "null",
            "-1",
            "1e999",
            "99999999999999999999",
            "@@",
            "*** ",
            "```",
            "<think>",
            "</think>",
            "<tool_call>",
            "x".repeat(200));
    private static final List<String> WIRES = List.of("custom", "anthropic", "gemini", "openai");
    private static final String PATCH =
            "*** Begin Patch\n*** Update File: a\n@@ -1,2 +1,2 @@\n 1\n-2\n+3\n*** End Patch";

    private final Bridge bridge = new Bridge();
    private final Map<String, Provider> providers = WIRES.stream()
            .collect(Collectors.toMap(name -> name, name -> bridge.provider(name, "thinking = 'enabled'")));
    private final Api api = bridge.start(WIRES.toArray(String[]::new));

    @AfterProperty
    void stop() {
        bridge.close();
    }

    private static String damaged(String valid, Random random) {
        StringBuilder text = new StringBuilder(valid);
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            int at = random.nextInt(text.length() + 1);
            int end = Math.min(text.length(), at + random.nextInt(12));
            switch (random.nextInt(4)) {
                case 0 -> text.delete(at, end);
                case 1 -> text.insert(at, text.substring(at, end).repeat(3));
                default -> text.insert(at, PIECES.get(random.nextInt(PIECES.size())));
            }
        }
        return text.toString();
    }

    /** Still JSON, but with one value of another type or size. */
    private static JsonNode mistyped(JsonNode valid, Random random) {
        JsonNode copy = valid.deepCopy();
        List<ObjectNode> objects = new ArrayList<>();
        collectObjects(copy, objects);
        ObjectNode object = objects.get(random.nextInt(objects.size()));
        object.propertyStream()
                .skip(random.nextInt(object.size() + 1))
                .findFirst()
                .ifPresent(field -> field.setValue(json(
                        List.of("null", "[]", "{}", "''", "-1", "2147483647", "[null]", "[{}]", "[[1]]", "true", "'x'")
                                .get(random.nextInt(11)))));
        return copy;
    }

    private static void collectObjects(JsonNode value, List<ObjectNode> objects) {
        if (value instanceof ObjectNode object) {
            objects.add(object);
        }
        value.forEach(member -> collectObjects(member, objects));
    }

    private ObjectNode requestTo(String wire) {
        return codexRequest()
                .put("model", wire + "/" + bridge.providers("", wire).defaultName());
    }

    private void assertEndsOnce(Answer answer) {
        assertThat(answer.body().lines().filter(line -> line.startsWith("data: ") && !line.equals("data: [DONE]")))
                .allMatch(line -> parse(line.substring(6)).isObject());
        assertThat(answer.types().stream().filter(type -> type.matches("completed|incomplete|failed")))
                .hasSize(1);
        assertThat(answer.types()).last().asString().matches("completed|incomplete|failed");
        assertThat(answer.body())
                .as(
                        "%s",
                        List.copyOf(bridge.log).stream()
                                .filter(line -> line.contains("bug="))
                                .toList())
                .doesNotContain("codex-bridge itself failed");
    }

    @Property(seed = "31", tries = 150)
    void aDamagedStreamEndsInOneTerminalEvent(@ForAll long seed) {
        Random random = new Random(seed);
        Move.Say say = new Move.Say("Hm ☕.", "Looking.", List.of(Move.shell("ls"), Move.patch("a", "1", "2")));
        for (String wire : WIRES) {
            Provider provider = providers.get(wire);
            provider.then((Move.Raw) exchange -> {
                String valid = provider.render(say);
                String stream = seed % 2 == 0
                        ? damaged(valid, random)
                        : valid.lines()
                                .map(line -> line.startsWith("data: {") && random.nextInt(4) == 0
                                        ? "data: " + mistyped(parse(line.substring(6)), random)
                                        : line)
                                .collect(joining("\n", "", "\n"));
                Move.stream(stream).write(exchange);
            });
            assertEndsOnce(api.asCodex().post(requestTo(wire)));
        }
    }

    @Property(seed = "32", tries = 80)
    void aDamagedEnvelopeNeverBreaksARequest(@ForAll long seed) {
        Random random = new Random(seed);
        for (String wire : WIRES.subList(0, 3)) {
            providers
                    .get(wire)
                    .then(new Move.Say("Hm.", "Looking.", seed % 3 == 0 ? List.of() : List.of(Move.shell("ls"))));
            ObjectNode next = api.post(requestTo(wire)).replayedAfter(requestTo(wire), user("more"));
            for (JsonNode item : next.findParents("encrypted_content")) {
                String sealed = item.get("encrypted_content").asText();
                JsonNode content = parse(new String(Base64.getUrlDecoder().decode(sealed.substring(15)), UTF_8));
                ((ObjectNode) item)
                        .put(
                                "encrypted_content",
                                seed % 4 == 0
                                        ? damaged(sealed, random)
                                        : sealed.substring(0, 15)
                                                + Base64.getUrlEncoder()
                                                        .encodeToString(mistyped(content, random)
                                                                .toString()
                                                                .getBytes(UTF_8)));
            }
            assertEndsOnce(api.asCodex().post(next));
            assertThat(providers.get(wire).last().toString()).contains("more");
        }
    }

    @Property(seed = "33", tries = 200)
    void aDamagedSchemaOrRequestIsAnsweredOrRefused(@ForAll long seed) {
        Random random = new Random(seed);
        ObjectNode valid = codexRequest(
                developer("Rules."), user("").set("content", picture("QUJD")), call("a"), result("a", "1"));
        for (String model : List.of("custom/kimi", "anthropic/claude-opus-5", "gemini/g", "openai/gpt-6-luna")) {
            Answer answer = api.asCodex()
                    .post(((ObjectNode) mistyped(mistyped(valid, random), random))
                            .put("model", model)
                            .put("stream", true));
            if (answer.status() == 200) {
                assertEndsOnce(answer);
            } else {
                assertThat(answer.at("/error/type")).isEqualTo("invalid_request_error");
            }
        }
    }

    @Property(seed = "34", tries = 5000)
    void aLongStringPassesThroughAsAnotherParserReadsIt(@ForAll long seed) {
        String text = "é \\\" \\\\ \\n \\u2615 " + "x".repeat(90);
        byte[] document = damaged(
                        "{\"a\":\"" + text + "\",\"b\":[\"" + text + "\\\\\" , 1],\"c\":\"" + text + "\"}",
                        new Random(seed))
                .getBytes(UTF_8);
        JsonNode adopted;
        try {
            adopted = Json.adopt(document.clone());
        } catch (IOException refused) {
            assertThat(Json.parse(document).isMissingNode()).isTrue();
            return;
        }
        JsonNode written = parse(Json.text(adopted));
        assertThat(written.isMissingNode()).isFalse();
        assertThat(written.findValuesAsText("a").toString().replaceAll("\\p{Cs}", "\uFFFD"))
                .isEqualTo(parse(new String(document, UTF_8))
                        .findValuesAsText("a")
                        .toString()
                        .replaceAll("\\p{Cs}", "\uFFFD"));
    }

    @Property(seed = "35", tries = 2000)
    void anEnvFileGivesAValueOrAnErrorThatQuotesNothing(@ForAll long seed) {
        Path file = bridge.folder.write(
                "project/.env",
                "FIRST=1\n"
                        + damaged("export A = \"hush one\" # x\nB='hush#two'\nC=hush three # y\n", new Random(seed)));
        DotEnv env = DotEnv.ofProject(file);
        assertThat(env.get("FIRST")).isEqualTo("1");
        for (String name : List.of("A", "B", "C")) {
            try {
                assertThat(env.get(name)).doesNotContain("\n");
            } catch (UserError broken) {
                assertThat(broken).hasMessageContaining(".env:").hasMessageNotContaining("hush");
            }
        }
    }

    @Property(seed = "36", tries = 5000)
    void aDamagedCallIsMendedToJsonOrNotAtAll(@ForAll long seed) {
        Random random = new Random(seed);
        Signature row =
                new Signature("find_row", "", "find_row", codexRequest().at("/tools/3/tools/1/parameters"), false);
        String arguments = damaged("{\"id\":12,\"limit\":\"3\",\"range\":\"{\\\"from\\\":\\\"1\\\"}\"}", random);
        String mended = CallMender.inputOf(row, arguments, true);
        assertThat(mended.equals(arguments) || parse(mended).isObject())
                .as(arguments)
                .isTrue();

        String patch = damaged(
                seed % 2 == 0 ? PATCH : "diff --git a/a b/a\n--- a/a\n+++ b/a\n@@ -1,2 +1,2 @@\n 1\n-2\n+3\n", random);
        String fitted =
                CallMender.inputOf(new Signature("apply_patch", "", "apply_patch", json("{}"), true), patch, true);
        assertThat(fitted.equals(patch) || fitted.strip().endsWith("*** End Patch"))
                .as(patch)
                .isTrue();
        int printed = PrintedCalls.startIn(patch, name -> true).orElse(-1);
        assertThat(printed < 0
                        || patch.substring(printed).matches("(?s)(\\*\\*\\* Begin Patch|<tool_call>|<think>|```).*"))
                .as(patch)
                .isTrue();
        String called = damaged("default.find_row", random);
        boolean spellsIt = called.replaceAll("[^a-z]", "").contains("findrow");
        assertThat(spellsIt || CallMender.toolOf(called, Map.of("find_row", row)) == null)
                .as(called)
                .isTrue();
    }

    /** A step that is worse than linear would take hours on these, and so meet {@link PropertyTimeLimit}. */
    @Tag("slow")
    @Property(seed = "37", generation = GenerationMode.EXHAUSTIVE)
    void aMegabyteOfOnePieceIsGotThrough(@ForAll("pieces") String piece) {
        String flood = piece.repeat((1 << 20) / piece.length());
        for (String line : List.of("A=a" + flood + "b", "A=\"" + flood, flood + "=", "A='" + flood)) {
            assertThat(DotEnv.ofProject(bridge.folder.write("project/.env", line + "\nLAST=1"))
                            .get("LAST"))
                    .isEqualTo("1");
        }
        providers
                .get("custom")
                .then(new Move.Say(
                        "",
                        flood,
                        List.of(
                                new Move.Call("apply_patch", "*** Begin Patch\n" + flood),
                                new Move.Call("exec_command", flood))));
        assertEndsOnce(api.asCodex().post(requestTo("custom")));
        assertThat(PrintedCalls.startIn(flood + ">", name -> true)).isEmpty();
        providers.get("custom").thenTwice(Move.error(400, flood.substring(0, 30_000)));
        assertEndsOnce(api.asCodex().post(requestTo("custom")));
    }

    @Provide
    Arbitrary<String> pieces() {
        return Arbitraries.of(
                " ",
                "\"",
                "{",
                "`",
                "<a>\n",
                "\n@@ a",
                "\t#",
                "{}",
                "<tool_call>",
                " 'a",
                " invalid",
                "'input': ",
                "1 ");
    }
}
