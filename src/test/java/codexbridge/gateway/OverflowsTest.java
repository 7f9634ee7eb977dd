package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An overflow never erases work. The client here compacts as Codex does, and the provider refuses by size. */
class OverflowsTest {
    private static final String COMPACT = "You are performing a CONTEXT CHECKPOINT COMPACTION.";
    private static final Pattern STEP = Pattern.compile("STEP(\\d+)x");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;

    /** Its summaries name the steps that it was shown, and otherwise it says "done". */
    private void refuseBeyond(int tokens, boolean namesTheWindow) {
        provider.always(view -> {
            String body = provider.last().toString();
            if (body.length() / 4 > tokens) {
                return Move.error(
                        400,
                        namesTheWindow
                                ? "This model's maximum context length is " + tokens + " tokens."
                                : "prompt is too long");
            }
            return Move.say(
                    view.asksForSummary() || body.contains("about to be replaced")
                            ? "Summary of " + stepsIn(body)
                            : "done");
        });
    }

    private static Set<Integer> stepsIn(String text) {
        return STEP.matcher(text)
                .results()
                .map(step -> Integer.valueOf(step.group(1)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static ObjectNode history(int steps, int calls, int arguments, int results) {
        ObjectNode request = request();
        for (int step = 0; step < steps; step++) {
            int number = step;
            List<String> ids = IntStream.range(0, calls)
                    .mapToObj(i -> "c" + number + "_" + i)
                    .toList();
            ids.forEach(id -> request.withArrayProperty("input")
                    .add(call(id).put("arguments", "{\"a\":\"STEP" + number + "x" + "a".repeat(arguments) + "\"}")));
            ids.forEach(id -> request.withArrayProperty("input").add(result(id, "r".repeat(results))));
        }
        return request;
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "openai", "plain"})
    void forAnySizesASummaryIsMadeFromEveryStepOrSaysWhichItLacks(String wire) {
        provider = bridge.provider(wire);
        Api api = bridge.start(wire);
        Random random = new Random(1);
        Set<String> ends = new HashSet<>();
        for (int round = 0; round < 30; round++) {
            int steps = 1 + random.nextInt(40);
            ObjectNode request =
                    history(steps, 1 + random.nextInt(4), 1 << random.nextInt(13), 1 << random.nextInt(14));
            request.withArrayProperty("input").add(user("u".repeat(1 << (4 + random.nextInt(14)))));
            refuseBeyond(2_000 << random.nextInt(5), random.nextBoolean());
            Api codex = api.with("originator", "codex_exec", "thread-id", "t" + round);
            provider.seen.clear();

            Answer answer = codex.post(request);
            if (answer.at("/end_turn").equals("false")) {
                request.withArrayProperty("input").add(user(COMPACT));
                answer = codex.with("x-codex-turn-metadata", "{\"request_kind\":\"compaction\"}")
                        .post(request.set("tools", list()));
            }

            assertThat(provider.seen).hasSizeLessThanOrEqualTo(25);
            if (answer.text().startsWith("Summary")) {
                int shown = stepsIn(provider.last().toString()).size();
                assertThat(stepsIn(provider.last().toString()))
                        .contains(steps - 1)
                        .allMatch(step -> step >= steps - shown);
                assertThat(answer.text().contains("lacks")).isEqualTo(shown < steps);
                assertThat(answer.text())
                        .contains(shown < steps ? "the oldest " + (steps - shown) + " of " + steps + " steps" : "");
                ends.add(shown < steps ? "lacking" : "whole");
            } else {
                // Told of an overflow, Codex would drop items of its history.
                assertThat(answer.text() + answer.at("/error/code")).isIn("done", "invalid_prompt");
                ends.add(answer.at("/status"));
            }
        }
        assertThat(ends).containsExactlyInAnyOrder("whole", "lacking", "completed", "failed");
    }

    @Test
    void codexsUserIsToldOnceOfStepsThatASummaryLacks() {
        provider = bridge.provider("custom");
        Api api = bridge.start("custom");
        refuseBeyond(2_000, true);
        ObjectNode history = history(60, 1, 10, 1000);
        history.withArrayProperty("input").add(user(COMPACT));
        ObjectNode next = request(user(api.asCodexCompacting().post(history).text()));

        Answer answer = api.asCodex().post(next);

        assertThat(answer.notices())
                .singleElement()
                .asString()
                .containsPattern("summary of this conversation lacks the oldest \\d+ of 60 steps");
        assertThat(api.asCodex().post(answer.replayedAfter(next, user("on"))).notices())
                .isEmpty();
    }

    @Test
    void soIsAProgram() {
        provider = bridge.provider("custom");
        refuseBeyond(2_000, false);

        Answer answer = bridge.start("custom")
                .post("/v1/responses/compact", history(60, 1, 10, 1000).put("model", "m"));

        assertThat(each(answer.items("message"), "/content/0/text"))
                .anyMatch(text -> text.contains("lacks the oldest"));
        assertThat(Envelope.openSummary(answer.items("compaction")
                        .get(0)
                        .get("encrypted_content")
                        .asText()))
                .contains("lacks the oldest");
    }
}
