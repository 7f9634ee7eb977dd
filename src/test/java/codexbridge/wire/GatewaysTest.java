package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.LiteLlmDialect;
import codexbridge.testing.LocalResponsesDialect;
import codexbridge.testing.Move;
import codexbridge.testing.PromptCache;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Claude and Gemini behind a Chat gateway, and the errors of servers as people run them. */
class GatewaysTest {
    private static final String CLAUDE = "bedrock/us.anthropic.claude-sonnet-5-6-v1:0";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider liteLlm(boolean repeatsText) {
        return bridge.provider("custom", "", new Provider(new LiteLlmDialect(repeatsText)));
    }

    private static ObjectNode thinking(String model) {
        return requestWith("{reasoning: {effort: 'high'}, instructions: 'Rules.'}")
                .put("model", model);
    }

    @ParameterizedTest
    @CsvSource({CLAUDE + ", false", CLAUDE + ", true", "gemini/gemini-3.8-flash, false"})
    void signaturesGoBackAndEachRequestExtendsTheOneBefore(String model, boolean repeatsText) {
        Provider gateway = liteLlm(repeatsText)
                .always(view -> view.results.size() < 2 ? Move.calling("f", "{}") : Move.say("Done."));
        Api codex = bridge.start("custom").asCodex();
        ObjectNode history = thinking(model);
        for (int step = 0; step < 3; step++) {
            Answer answer = codex.post(history);
            assertThat(answer.body()).doesNotContain("__thought__");
            history = answer.replayedAfter(history);
        }
        assertThat(gateway.refusals).isEmpty();
        assertThat(gateway.prompt(2)).startsWith(gateway.prompt(1).toArray(JsonNode[]::new));
        assertThat(gateway.last().toString())
                .containsAnyOf("{\"type\":\"redacted_thinking\",\"data\":\"opaque\"}", "thought_signature");
    }

    @Test
    void claudeIsCachedAndAWriteHasItsOwnPrice() {
        Provider gateway = liteLlm(false).then(Move.calling("f", "{}"), Move.say("x".repeat(20_000)));
        PromptCache cache = gateway.caching(bridge.millis::get);
        Api codex = bridge.start("custom").asCodex();
        ObjectNode first = thinking(CLAUDE);
        assertThat(codex.post(codex.post(first).replayedAfter(first)).at("/status"))
                .isEqualTo("completed");
        assertThat(gateway.last().at("/messages/3/cache_control/type").asText()).isEqualTo("ephemeral");
        assertThat(cache.last().read()).isEqualTo(cache.counts.get(0).input());
        PromptCache.Count all = cache.counts.get(0).plus(cache.last());
        until("both are counted", () -> bridge.server.totals().requests() == 2);
        assertThat(bridge.server.totals().cost())
                .isCloseTo((all.written() * 2.5 + all.read() * 0.1 + 20 * 10) / 1e6, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({
        "Unknown field: cache_control, true",
        "参数错误, true",
        "参数错误, false",
        "messages.0.content must be a string, false"
    })
    void aHostThatRefusesTheMarksIsStillServed(String words, boolean isCodex) {
        Provider host = bridge.provider("custom");
        host.always(view -> host.last().findValue("cache_control") == null ? Move.say("ok") : Move.error(400, words));
        Api api = bridge.start("custom");
        Answer answer = (isCodex ? api.asCodex() : api).post(thinking(CLAUDE));
        assertThat(answer.text()).isEqualTo("ok");
        assertThat(answer.notices().toString().contains("paid in full")).isEqualTo(isCodex);
        assertThat(host.last().at("/messages/1/content").asText()).isEqualTo("go");
    }

    @Test
    void noOtherModelGetsMarks() {
        Provider host = bridge.provider("custom");
        bridge.start("custom").asCodex().post(thinking("Qwen3-27B-Claude-Opus-4.6-Distilled"));
        assertThat(host.last().toString()).doesNotContain("cache_control", "max_tokens");
    }

    @Test
    void callsGoAsTextWhereThereAreNoToolsAndTheUserHasTheLastWord() {
        Provider gateway = liteLlm(false);
        ObjectNode history = request(user("go"), call("a"), result("a", "MARK"), assistant("So"))
                .put("model", CLAUDE);
        Api api = bridge.start("custom");
        assertThat(api.post(history.deepCopy().without("tools")).text()).isEqualTo("ok");
        assertThat(gateway.lastView().said.toString()).contains("MARK");
        assertThat(api.post(history).text()).isEqualTo("ok");
        assertThat(gateway.lastView().results).containsExactly("MARK");
        assertThat(api.post(history.put("tool_choice", "none")).text()).isEqualTo("ok");
        assertThat(gateway.refusals).isEmpty();
    }

    @Test
    void anOlderClaudeDoesNotThinkAmidAnotherModelsCalls() {
        Provider gateway = liteLlm(false);
        Answer answer = bridge.start("custom")
                .asCodex()
                .post(thinking("claude-haiku-4-5").set("input", list(user("go"), call("a"), result("a", "1"))));
        assertThat(answer.text()).isEqualTo("ok");
        assertThat(gateway.refusals).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"llamacpp, Ministral-3, 0", "llamacpp, renamed, 2", "llamacpp, qwen3.5, 0", "ollama, qwen3.5, 0"})
    void aLocalResponsesServerGetsEveryToolAndAHistoryThatItsTemplateTakes(String name, String model, int refusals) {
        Provider server = bridge.provider(
                name, "wire = 'responses'\n", new Provider(new LocalResponsesDialect(name.equals("llamacpp"))));
        Api codex = bridge.start(name).asCodex().with("user-agent", "codex_exec/1.2.3");
        ObjectNode request = codexRequest(
                        developer("a"),
                        developer("b"),
                        user("context"),
                        user("go"),
                        call("call_1"),
                        result("call_1", "1"),
                        user("more"))
                .put("model", model)
                .setAll(object("{include: ['reasoning.encrypted_content'], client_metadata: {}}"));
        assertThat(codex.post(request).text()).isEqualTo("ok");
        assertThat(server.lastView().tools).hasSize(6).contains("apply_patch", "mcp__db__status");
        assertThat(Set.copyOf(server.refusals)).hasSize(refusals);
        assertThat(server.last().has("include") || server.last().has("client_metadata"))
                .isFalse();
        assertThat(server.seen)
                .allMatch(seen -> seen.header("originator").equals("codex_exec")
                        && seen.header("user-agent").equals("codex_exec/1.2.3"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            high | think value "%s" is not supported for this model                                           | ^^
            low  | Unsupported value: '%s' is not supported. Supported values are: 'medium' and 'high'.        | medium
            low  | level `%s` is invalid: must be one of `high`                                                | high
            """)
    void anEffortIsTakenFromWhatTheErrorLists(String asked, String words, String taken) {
        Provider host = bridge.provider("custom");
        host.always(view -> host.last().path("reasoning_effort").asText().equals(taken)
                ? Move.say("ok")
                : Move.error(
                        400,
                        words.formatted(host.last().path("reasoning_effort").asText())));
        Answer answer = bridge.start("custom").asCodex().post(requestWith("{reasoning: {effort: '" + asked + "'}}"));
        assertThat(answer.text()).isEqualTo("ok");
        assertThat(answer.notices()).singleElement().asString().contains("refused effort " + asked);
    }

    @Test
    void aLimitThatA403NamesIsKept() {
        Provider host = bridge.provider("deepseek");
        host.always(view -> host.last().get("max_tokens").asInt() > 4096
                ? Move.error(403, "max_tokens 65536 is above the 4096 that this key may ask for")
                : Move.say("ok"));
        Api codex = bridge.start("deepseek").asCodex();
        assertThat(codex.post(request()).text()).isEqualTo("ok");
        codex.post(request());
        assertThat(host.seen).hasSize(3);
    }

    @Test
    void aWindowThatAnErrorCountsIsUsedFromThenOn() {
        Move nearlyFull = Move.stream(sse(
                "{choices: [{delta: {content: 'ok'}, finish_reason: 'stop'}], usage: {prompt_tokens: 8000, completion_tokens: 5}}",
                "[DONE]"));
        Provider host = bridge.provider("custom")
                .then(
                        Move.error(400, "Prompt has 9001 tokens, but the configured context size is 9000"),
                        Move.say("A summary."),
                        Move.say("ok"),
                        nearlyFull);
        Api api = bridge.start("custom");
        ObjectNode history = request(user("go"), call("a"), result("a", "word ".repeat(8_000)));
        assertThat(api.asCodex().post(history).at("/end_turn")).isEqualTo("false");
        api.asCodexCompacting().post(history);
        assertThat(api.asCodex().post(request()).text()).isEqualTo("ok");
        assertThat(api.asCodex().post(request()).text()).isEqualTo("ok");
        assertThat(api.asCodex().post(request()).at("/end_turn")).isEqualTo("false");
        assertThat(host.seen).hasSize(4);
        assertThat(bridge.server.lessons().ofModels())
                .singleElement()
                .extracting(lesson -> lesson.adjustments().toTable().toString())
                .isEqualTo("{\"context_window\":9000}");
    }

    @ParameterizedTest
    @CsvSource({"anthropic, 200", "bedrock, 400"})
    void aPictureOfSevenMegabytesIsTooLargeOnlyForBedrock(String name, int status) {
        bridge.provider(name);
        assertThat(bridge.start(name)
                        .post(request(user("").set("content", picture("QUJD".repeat(7_000_000 / 3)))))
                        .status())
                .isEqualTo(status);
    }
}
