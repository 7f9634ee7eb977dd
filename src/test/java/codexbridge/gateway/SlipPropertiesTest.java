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
                        Move.onlyThinking("<tool_call>{}</tool_call>"),
                        Move.say("Looking.\n<tool_call>{}</tool_call>"),
                        Move.say("<tool_call>{}</tool_call>"),
                        Move.say("Done."),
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
    void withDudsAndMendsInTheHistoryEachRequestExtendsTheOneBefore(@ForAll("replies") List<Move> replies) {
        for (String name : WIRES) {
            Provider provider = providers.get(name).then(replies.toArray(Move[]::new));
            provider.seen.clear();
            ObjectNode request = codexRequest()
                    .put("model", name + "/" + bridge.providers("", name).defaultName());
            while (provider.seen.size() <= replies.size()) {
                Answer answer = codex.post(request);
                boolean calls = answer.response().get("output").findValue("call_id") != null;
                request = calls ? answer.replayedAfter(request) : answer.replayedAfter(request, user("more"));
                assertThat(provider.refusals).isEmpty();
            }
            for (int i = 1; i < provider.seen.size(); i++) {
                assertThat(provider.prompt(i))
                        .as(name)
                        .startsWith(provider.prompt(i - 1).toArray(JsonNode[]::new));
            }
        }
    }
}
