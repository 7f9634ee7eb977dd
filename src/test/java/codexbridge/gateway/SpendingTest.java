package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.usage.Budget;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpendingTest {
    /** Each answer of a simulator then costs a dollar. */
    private static final String DEAR = "[models.'*']\nprice = { input = 0, output = 100000 }\n";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Api within(double dollars, String... names) {
        bridge.budget = new Budget(dollars, conversation -> "resume " + conversation);
        return bridge.start(names).asCodex();
    }

    @Test
    void theBudgetWarnsOnceAtFourFifthsAndThenSaysHowToGoOn() {
        Provider provider = bridge.provider("custom", DEAR);
        Api codex = within(10, "custom");
        ObjectNode history = request();
        for (int step = 0; step < 10; step++) {
            Answer answer = codex.post(history);
            assertThat(answer.notices())
                    .isEqualTo(
                            step == 8
                                    ? List.of("codex-bridge: 80% of the budget is spent: $8.00 of $10.00.")
                                    : List.of());
            history = answer.replayedAfter(history, user("more"));
        }
        assertThat(codex.post(history).at("/error/message")).contains("the budget is spent", "resume thread-1");
        assertThat(provider.seen).hasSize(10);
    }

    @Test
    void aPlanCostsNothingAgainstIt() {
        bridge.provider("custom", "plan = true\n" + DEAR);
        Api codex = within(0.5, "custom");
        codex.post(request());
        assertThat(codex.post(request()).text()).isEqualTo("ok");
    }

    @Test
    void aModelWithNoPriceIsNotAsked() {
        Provider provider = bridge.provider("custom");
        assertThat(within(5, "custom").post(request()).at("/error/message")).contains("has no price", "--budget off");
        assertThat(provider.seen).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void tokensThatAreNotReportedAreEstimatedAndShownAsSuch(boolean whole) {
        String text = "{delta: {content: '" + "word ".repeat(12) + "'}}";
        bridge.provider("custom", DEAR).then(Move.stream(whole ? choices(text) : sse("{choices: [" + text + "]}")));
        Api codex = within(1, "custom");
        codex.post(request());
        assertThat(codex.post(request()).at("/error/message")).contains("the budget is spent: $2.00");
        until("it is counted", () -> bridge.server.totals().unreported() == 1);
        assertThat(bridge.server.totals().cost()).isNull();
    }

    @Test
    void aLoopThatIgnoresThreeNotesEndsTheTurnAndANewMessageBeginsAnother() {
        Provider provider = bridge.provider("custom").always(view -> Move.calling("f", "{}"));
        Api codex = bridge.start("custom").asCodex();
        ObjectNode history = request();
        Answer answer = codex.post(history);
        while (answer.at("/status").equals("completed") && provider.seen.size() < 60) {
            history = answer.replayedAfter(history);
            answer = codex.post(history);
        }
        assertThat(answer.at("/error/message")).contains("keeps making the same call");
        assertThat(provider.lastView().said)
                .filteredOn(text -> text.contains("system_note"))
                .hasSize(3);
        history.withArray("input").add(user("Try another way"));
        assertThat(codex.post(history).at("/status")).isEqualTo("completed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "max_concurrent = 1\n"})
    void requestsQueueBySettingOrAfterARefusal(String setting) {
        AtomicInteger running = new AtomicInteger();
        AtomicInteger refused = new AtomicInteger();
        Provider provider = bridge.provider("custom", setting);
        provider.always(view -> (Move.Raw) exchange -> {
            boolean alone = running.compareAndSet(0, 1);
            if (alone) {
                until("the others have come", () -> !setting.isEmpty() || refused.get() >= 3);
                Thread.sleep(30);
                running.set(0);
            } else {
                // A request that came after a refusal would wait in the adapter, and never get here.
                until("all four are out", () -> provider.seen.size() >= 4);
                refused.incrementAndGet();
            }
            (alone ? Move.stream(choices("{delta: {content: 'ok'}}")) : Move.error(429, "Concurrency limit reached"))
                    .write(exchange);
        });
        Api codex = bridge.start("custom").asCodex();
        List<CompletableFuture<Answer>> answers =
                Stream.generate(() -> codex.postLater(request())).limit(4).toList();
        assertThat(answers)
                .allSatisfy(answer -> assertThat(answer.join().text()).isEqualTo("ok"));
        assertThat(refused.get() > 0).isEqualTo(setting.isEmpty());
    }
}
