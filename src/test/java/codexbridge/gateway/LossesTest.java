package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** For Codex, a loss stays in its conversation, and lasts only on proof. */
class LossesTest {
    private static final List<Move> PASSING_FAULTS = List.of(
            Move.error(400, "Provider returned error"),
            Move.error(503, "pulling container image"),
            Move.error(503, "no capacity for this reasoning effort"),
            Move.error(500, "could not verify the thinking signature, try again"),
            Move.error(502, "image input is not supported by the standby worker"));

    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @ValueSource(strings = {"custom", "anthropic", "gemini", "openai", "plain"})
    void afterAnyRunOfPassingFaultsALaterRequestIsWholeAgain(String wire) {
        Provider provider = bridge.provider(wire);
        Api api = bridge.start(wire);
        Random random = new Random(5);
        for (int thread = 0; thread < 25; thread++) {
            Api codex = api.with("originator", "codex_exec", "thread-id", "t" + thread);
            ObjectNode first =
                    request(user("").set("content", picture("QUJD"))).set("reasoning", json("{effort: 'high'}"));
            provider.always(view -> Move.calling("f", "{}"));
            ObjectNode request = codex.post(first).replayedAfter(first);
            codex.post(request);
            JsonNode whole = provider.last();

            for (int step = random.nextInt(2); step < 2; step++) {
                Move fault = PASSING_FAULTS.get(random.nextInt(PASSING_FAULTS.size()));
                AtomicInteger left = new AtomicInteger(1 + random.nextInt(4));
                provider.always(view -> left.getAndDecrement() > 0 ? fault : Move.say("ok"));
                codex.post(request);
            }
            provider.always(view -> Move.say("ok"));

            assertThat(codex.post(request).text()).isEqualTo("ok");
            assertThat(provider.last()).isEqualTo(whole);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            custom    ¦ Unknown parameter: messages.1.reasoning_content ¦ earlier thinking
            anthropic ¦ max_tokens must be at most 3000, the room that remains ¦ may now have 3000 tokens
            """)
    void oneThatIsNamedHoldsOnlyForItsConversationWhichIsTold(String wire, String error, String told) {
        Provider provider = bridge.provider(wire).then(Move.error(400, error));
        Api api = bridge.start(wire);
        ObjectNode request = request(
                user("go"),
                json("{type: 'reasoning', summary: [{type: 'summary_text', text: 'Hm.'}]}"),
                call("a"),
                result("a", "1"));

        assertThat(api.asCodex().post(request).notices())
                .singleElement()
                .asString()
                .contains(told);
        api.asCodex().post(request);
        api.with("originator", "codex_exec", "thread-id", "another").post(request);

        assertThat(provider.seen)
                .map(seen -> seen.body().equals(provider.seen.get(0).body()))
                .containsExactly(true, false, false, true);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Content Exists Risk",
                "Input image data may contain inappropriate content",
                "Your request was rejected by our safety system"
            })
    void flaggedContentIsSentOnce(String error) {
        Provider provider = bridge.provider("custom").always(view -> Move.error(400, error));

        assertThat(bridge.start("custom")
                        .asCodex()
                        .post(request(user("").set("content", picture("QUJD"))))
                        .at("/error/message"))
                .contains(error);
        assertThat(provider.seen).hasSize(1);
    }

    @Test
    void aTextPartWithAnEmptyPictureFieldStaysText() {
        Provider provider = bridge.provider("custom", "models.'*'.vision = false");

        bridge.start("custom")
                .asCodex()
                .post(request(user("").set(
                                "content",
                                picture("QUJD").add(json("{type: 'input_text', text: 'my words', image_url: null}")))));

        assertThat(provider.lastView().prompt()).isEqualTo("[image]\nmy words");
    }
}
