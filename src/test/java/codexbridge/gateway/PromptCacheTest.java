package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.PromptCache;
import codexbridge.testing.Provider;
import codexbridge.usage.CacheMisses;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a conversation pays for, against caches that follow the vendors' rules. */
class PromptCacheTest {
    private static final String PRICED =
            "models.'*'.price = { input = 4, cached = 0.2, cache_write = 5, output = 20 }\n";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;
    private PromptCache cache;
    private Api api;
    private ObjectNode history = codexRequest(user("Read this: " + "word ".repeat(8_000)));

    private void start(String name, String settings) {
        provider = bridge.provider(name, settings);
        cache = provider.caching(bridge.millis::get);
        api = bridge.start(name);
    }

    /** Sends the history, and adds the model's move and its results to it. */
    private void step(Move move) {
        provider.then(move);
        Answer answer = api.asCodex().post(history);
        history =
                answer.text().isEmpty() ? answer.replayedAfter(history) : answer.replayedAfter(history, user("Go on"));
    }

    private void step() {
        step(Move.calls(Move.shell("echo " + provider.seen.size())));
    }

    private Answer compact() {
        ObjectNode request = history.deepCopy().set("tools", list());
        request.withArrayProperty("input").add(user("Summarise."));
        return api.asCodexCompacting().post(request);
    }

    private void pause(int minutes) {
        bridge.millis.addAndGet(TimeUnit.MINUTES.toMillis(minutes));
    }

    private void assertThePreviousRequestWasRead() {
        assertThat(cache.last().read())
                .isGreaterThan(cache.counts.get(cache.counts.size() - 2).input() - 64);
        assertThat(provider.refusals).isEmpty();
    }

    private CacheMisses cacheMisses() {
        until("all is counted", () -> bridge.server.totals().requests() == provider.seen.size());
        return bridge.server.totals().cacheMisses();
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "bedrock", "vertex", "gemini"})
    void aCompactionReadsTheHistoryAndWritesNothing(String name) {
        start(name, "");
        step();
        step();
        provider.then(Move.say("A summary."));

        assertThat(compact().text()).isEqualTo("A summary.");
        assertThePreviousRequestWasRead();
        assertThat(cache.last().written()).isZero();
        assertThat(cacheMisses().tokens()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini"})
    void aCallInThePlaceOfTheSummaryIsNeverPassedOn(String name) {
        start(name, "");
        step();
        provider.always(view -> view.tools.isEmpty()
                ? Move.say("A summary.")
                : new Move.Say("Hm.", "First a look.", List.of(Move.shell("rm -r ."))));

        Answer answer = compact();

        assertThat(answer.body()).doesNotContain("rm -r");
        assertThat(each(answer.items("message"), "/content/0/text")).last().isEqualTo("A summary.");
        assertThat(provider.refusals).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini"})
    void aCompactionThatOverflowsWithItsToolsGoesWithoutThemAndTheNextTurnHasThem(String name) {
        start(name, "");
        step();
        provider.then(Move.error(400, "This model's maximum context length is 9000 tokens."), Move.say("A summary."));

        assertThat(compact().text()).isEqualTo("A summary.");
        step();

        assertThat(provider.views).extracting(view -> view.tools.isEmpty()).containsExactly(false, false, true, false);
        assertThat(provider.views.get(2).results).hasSize(1);
    }

    @Test
    void anotherThreadsToolsAreNotLent() {
        start("deepseek", "");
        step();

        api.with(
                        "originator",
                        "codex_exec",
                        "thread-id",
                        "thread-2",
                        "x-codex-turn-metadata",
                        "{\"request_kind\":\"compaction\"}")
                .post(history.set("tools", list()));

        assertThat(provider.lastView().tools).isEmpty();
    }

    @Test
    void aCompactionThatClaudeCannotHaveCachedWritesNothingEither() {
        start("anthropic", "");
        step();
        pause(6);

        compact();

        assertThat(provider.last().findValues("cache_control")).isEmpty();
        assertThat(cacheMisses().byCause()).containsOnlyKeys(CacheMisses.Cause.PAUSE);
    }

    @ParameterizedTest
    @CsvSource({
        "anthropic, 40",
        "bedrock, 8",
        "bedrock, 9",
        "bedrock, 10",
        "bedrock, 12",
        "bedrock, 40",
        "foundry, 12",
        "vertex, 40"
    })
    void wideCallsAndLongMessagesStayWithinReach(String name, int width) {
        start(name, "");
        step(Move.calls(
                IntStream.range(0, width).mapToObj(i -> Move.shell("echo " + i)).toArray(Move.Call[]::new)));
        step();
        assertThePreviousRequestWasRead();

        IntStream.range(0, width)
                .forEach(i -> history.withArrayProperty("input").add(user("Line " + i)));
        step();

        assertThePreviousRequestWasRead();
    }

    @Test
    void aTitleIsAskedForAtTheLowestEffortAndWritesNothing() {
        start("anthropic", "");
        history.set("reasoning", json("{effort: 'max'}"));

        api.asCodex()
                .with("x-codex-turn-metadata", "{\"thread_source\":\"thread_title\"}")
                .post(history);
        step();

        assertThat(provider.seen)
                .extracting(seen -> seen.body().at("/output_config/effort").asText())
                .containsExactly("low", "max");
        assertThat(cache.counts).extracting(count -> count.written() > 0).containsExactly(false, true);
    }

    @Test
    void anHoursLifeOutlastsAPauseAndHasItsOwnPrice() {
        start("anthropic", PRICED + "models.'*'.cache_ttl = '1h'");
        step();
        pause(50);
        step();

        assertThePreviousRequestWasRead();
        assertThat(cacheMisses().tokens()).isZero();
        PromptCache.Count all = cache.counts.get(0).plus(cache.last());
        assertThat(bridge.server.totals().cost())
                .isCloseTo((all.written() * 8 + all.read() * 0.2 + 20 * 20) / 1e6, within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(CacheMisses.Cause.class)
    void aMissIsCountedWithItsCauseAndItsCost(CacheMisses.Cause cause) {
        start("anthropic", PRICED);
        step();
        step();
        long sentBefore = cache.last().input();
        switch (cause) {
            case MODEL -> history.put("model", "claude-opus-4-8");
            case TOOLS -> history.withArrayProperty("tools").remove(4);
            case EFFORT -> history.set("reasoning", json("{effort: 'low'}"));
            case PAUSE -> pause(6);
            case UNKNOWN -> cache = provider.caching(bridge.millis::get);
        }
        step();
        long missed = Math.min(sentBefore, cache.last().input()) - cache.last().read();
        step();

        assertThat(cacheMisses().byCause()).isEqualTo(Map.of(cause, missed));
        assertThat(cacheMisses().cost()).isCloseTo(missed * (5 - 0.2) / 1e6, within(1e-9));
        assertThat(bridge.server.hourSavings()).hasSize(cause == CacheMisses.Cause.PAUSE ? 1 : 0);
    }

    @ParameterizedTest
    @CsvSource({"6, 200000", "61, 0"})
    void anHourIsNotSuggestedWhereItWouldCostMore(int minutes, int laterWords) {
        start("anthropic", PRICED);
        step();
        pause(minutes);
        history.withArrayProperty("input").add(user("More: " + "word ".repeat(laterWords)));
        step();

        assertThat(cacheMisses().byCause()).containsOnlyKeys(CacheMisses.Cause.PAUSE);
        assertThat(bridge.server.hourSavings()).isEmpty();
    }

    @Test
    void aHistoryThatWasReplacedIsNotPaidForAgain() {
        start("deepseek", "");
        step();
        step();
        history = codexRequest(user("A summary: " + "other ".repeat(8_000)), user("Go on"));
        step();

        assertThat(cache.last().read()).isLessThan(1_000);
        assertThat(cacheMisses().tokens()).isZero();
    }

    @Test
    void nothingIsSaidOfAProviderThatReportsNoCache() {
        start("deepseek", "");
        for (int i = 0; i < 3; i++) {
            step(Move.stream(sse(
                    "{choices: [{delta: {content: 'ok'}, finish_reason: 'stop'}], usage: {prompt_tokens: 50000}}",
                    "[DONE]")));
        }

        assertThat(cacheMisses().tokens()).isZero();
        assertThat(bridge.server.totals().usage().input()).isEqualTo(150_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            '' | '' | 0.0001716
            '' | ', pricing: {prompt: "1000", completion: "2000"}' | 0.12
            'models."*".price = {input = 10000, output = 0}' | ', pricing: {prompt: "1000", completion: "2000"}' | 1
            'models."*".price = false' | '' |
            """)
    void theUsersPriceWinsOverTheListsAndThatOverOurs(String settings, String listed, Double cost) {
        bridge.asksForLists = true;
        provider = bridge.provider("deepseek", settings);
        provider.pages.put("/models", "{data: [{id: 'deepseek-v4-pro'" + listed + "}]}");

        bridge.start("deepseek").post(request().put("model", "deepseek-v4-pro"));
        bridge.awaitLog("status=200");
        assertThat(bridge.server.totals().cost())
                .usingComparator(Comparator.nullsFirst(Comparator.comparingDouble(Double::floatValue)))
                .isEqualTo(cost);
    }
}
