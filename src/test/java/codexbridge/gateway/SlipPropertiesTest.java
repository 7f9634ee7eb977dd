package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterProperty;

class SlipPropertiesTest {
    private static final List<String> WIRES = List.of("deepseek", "anthropic", "gemini", "openai");

    private final Bridge bridge = new Bridge();
    private final Map<String, Provider> providers = WIRES.stream()
            .collect(Collectors.toMap(name -> name, name -> bridge.provider(name, "thinking = 'enabled'")));
    private final Api codex = bridge.start(WIRES.toArray(String[]::new)).asCodex();

    @AfterProperty
    void stop() {
        bridge.close();
    }

    @Provide
    Arbitrary<List<Move>> replies() {
        return Arbitraries.<Move>of(
                        Move.onlyThinking(""),
                        Move.onlyThinking("Hm."),
                        Move.onlyThinking("<tool_call>exec_command</tool_call>"),
                        Move.say("Looking.\n<tool_call>exec_command</tool_call>"),
                        Move.say("<tool_call>exec_command</tool_call>"),
                        Move.say("Done."),
                        Move.calling("bash", "{command: 'ls'}"),
                        Move.calling("apply_patch", "{input: '--- a/x\\n+++ b/x\\n@@ -1 +1 @@\\n-1'}"),
                        Move.calls(Move.shell("make")),
                        Move.calling("default.exec_command", "{input: 'ls', tty: 'false'}"),
                        Move.calling("no.such.tool", "{}"),
                        Move.calling(
                                "apply_patch", "{input: '*** Begin Patch ***\\n*** Delete File: x\\n*** End Patch'}"))
                .list()
                .ofMinSize(3)
                .ofMaxSize(12);
    }

    @Property(seed = "21", tries = 40)
    void withDudsMendsAndHintsInTheHistoryEachRequestExtendsTheOneBefore(@ForAll("replies") List<Move> replies) {
        for (String name : WIRES) {
            Provider provider = providers.get(name).then(replies.toArray(Move[]::new));
            provider.seen.clear();
            ObjectNode request = codexRequest()
                    .put("model", name + "/" + bridge.providers("", name).defaultName());
            while (provider.seen.size() <= replies.size()) {
                Answer answer = codex.post(request);
                boolean calls = answer.response().get("output").findValue("call_id") != null;
                request = calls ? answer.replayedAfter(request) : answer.replayedAfter(request, user("more"));
                answerAsCodex(request);
                assertThat(provider.refusals).isEmpty();
            }
            codex.post(request);
            assertThat(provider.lastView().results)
                    .allMatch(result -> result.equals("done") || result.contains("\n\nHint: "));
            for (int i = 1; i < provider.seen.size(); i++) {
                assertThat(provider.prompt(i))
                        .as(name)
                        .startsWith(provider.prompt(i - 1).toArray(JsonNode[]::new));
            }
        }
    }

    /** Gives each call that Codex would refuse the result that Codex gives it. */
    private static void answerAsCodex(ObjectNode request) {
        Map<String, String> results = new HashMap<>();
        for (JsonNode item : request.get("input")) {
            String id = item.path("call_id").asText();
            if (item.has("output")) {
                ((ObjectNode) item).put("output", results.getOrDefault(id, "done"));
            } else if (item.path("input").asText().startsWith("---")) {
                results.put(id, "apply_patch verification failed: invalid patch");
            } else if (item.path("name").asText().matches("bash|no.such.tool")) {
                results.put(id, "unsupported call: " + item.get("name").asText());
            } else {
                results.remove(id);
            }
        }
    }
}
