package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Provider;
import codexbridge.testing.Vocabulary;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterProperty;

/** The simulators refuse a request that breaks the call-and-result rule, so an accepted request has kept it. */
class HistoryPropertiesTest {
    private static final List<String> PROFILES = List.of("deepseek", "mistral", "anthropic", "gemini", "plain");

    private final Bridge bridge = new Bridge();
    private final Map<String, Provider> providers = PROFILES.stream()
            .collect(Collectors.toMap(
                    name -> name,
                    name -> bridge.provider(name, "thinking = 'enabled'\nmodels.'*'.plain_responses = true")));
    private final Api api = bridge.start(PROFILES.toArray(String[]::new));

    @AfterProperty
    void stop() {
        bridge.close();
    }

    @Provide
    Arbitrary<List<JsonNode>> histories() {
        Arbitrary<String> ids = Arbitraries.of("a", "b", "c", "", "f:0", "x".repeat(70));
        Arbitrary<String> texts = Arbitraries.of("", " ", "one", "zwei ☕ \"q\"");
        Arbitrary<JsonNode> calls = Combinators.combine(ids, Arbitraries.of("{}", "", "{\"a\":", "[1]"))
                .as((id, arguments) -> call(id).put("arguments", arguments));
        Arbitrary<JsonNode> results = Combinators.combine(ids, texts).as(Vocabulary::result);
        return Arbitraries.<JsonNode>oneOf(
                        calls,
                        calls,
                        results,
                        results,
                        ids.map(id -> result(id, "").set("output", picture("QUJD"))),
                        texts.map(Vocabulary::user),
                        texts.map(Vocabulary::assistant),
                        texts.map(Vocabulary::developer),
                        Arbitraries.of(
                                        "{type: 'reasoning', content: [{type: 'reasoning_text', text: 'R'}]}",
                                        "{type: 'web_search_call'}",
                                        "{type: 'function_call_output', output: 'no id'}")
                                .map(Vocabulary::json))
                .list()
                .ofMaxSize(16);
    }

    @Property(seed = "2026", tries = 200)
    void anyHistoryIsAcceptedAndACompleteStepOnlyExtendsIt(
            @ForAll("histories") List<JsonNode> history, @ForAll boolean reusesAnId) {
        for (String name : PROFILES) {
            ObjectNode request = request(history.toArray(JsonNode[]::new))
                    .put("model", name + "/" + bridge.providers("", name).defaultName());
            request.withArrayProperty("input").removeAll().addAll(history).add(user("now"));
            List<JsonNode> before = sent(name, request);

            String id = reusesAnId ? "a" : "new";
            request.withArrayProperty("input")
                    .add(assistant("Next."))
                    .add(call(id))
                    .add(result(id, "fresh"));
            List<JsonNode> after = sent(name, request);

            assertThat(after)
                    .hasSize(before.size() + (name.equals("plain") ? 3 : 2))
                    .startsWith(before.toArray(JsonNode[]::new));
            assertThat(providers.get(name).lastView().lastResult()).isEqualTo("fresh");
        }
    }

    @Property(seed = "2027", tries = 100)
    void aHistoryMayEndAnywhere(@ForAll("histories") List<JsonNode> history) {
        for (String name : PROFILES) {
            ObjectNode request = request()
                    .put("model", name + "/" + bridge.providers("", name).defaultName());
            request.withArrayProperty("input").addAll(history);
            assertThat(sent(name, request)).isNotEmpty();
        }
    }

    /** The relay repairs nothing, so its promise is for the histories that its own provider would accept. */
    @Property(seed = "2028", tries = 50)
    void theRelayKeepsCallsPairedAndOnlyExtendsAHistory(@ForAll("callIds") List<String> ids) {
        try (Bridge relay = new Bridge()) {
            Provider openai = relay.provider("openai");
            Api client = relay.start("openai");
            ObjectNode request = request();
            JsonNode before = list();
            for (String id : ids) {
                request.withArrayProperty("input")
                        .add(json("{type: 'reasoning', encrypted_content: 'codex-bridge.1.e30'}"))
                        .add(call(id).put("id", id))
                        .add(result(id, "1"));
                assertThat(client.post(request).text())
                        .as("%s", openai.refusals)
                        .isEqualTo("ok");
                assertThat(openai.last().get("input").valueStream().limit(before.size()))
                        .containsExactlyElementsOf(before);
                before = openai.last().get("input");
            }
        }
    }

    @Provide
    Arbitrary<List<String>> callIds() {
        return Arbitraries.strings().ascii().ofMaxLength(80).list().ofMinSize(1).ofMaxSize(4);
    }

    private List<JsonNode> sent(String name, ObjectNode request) {
        Provider provider = providers.get(name);
        assertThat((name.matches("plain|deepseek") ? api.asCodex() : api)
                        .post(request)
                        .text())
                .as("%s refused %s", name, provider.refusals)
                .isEqualTo("ok");
        return provider.prompt(provider.seen.size() - 1);
    }
}
