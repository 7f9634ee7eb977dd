package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A refused request is changed and sent again, once for each cause. */
class RemediesTest {
    private static final Move NOT_ALTERNATING = Move.error(400, "Jinja Exception: conversation roles must alternate");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;
    private Api api;

    private void start(String name, String settings) {
        provider = bridge.provider(name, settings);
        api = bridge.start(name);
    }

    private static ObjectNode withPictures(int count) {
        return request(IntStream.rangeClosed(1, count)
                .mapToObj(n -> user("").<JsonNode>set("content", picture("PIC" + n)))
                .toArray(JsonNode[]::new));
    }

    private List<String> picturesSent() {
        return Pattern.compile("PIC\\d+")
                .matcher(provider.last().toString())
                .results()
                .map(MatchResult::group)
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            custom ¦ At most 2 image(s) may be provided in one prompt.
            custom ¦ request contains 3 images, exceeding the maximum of 2 allowed per request
            anthropic ¦ messages.1.content: too many images and documents: 3 + 0 > 2
            gemini ¦ Image count 3 exceeds limit 2 per request.
            openai ¦ Too many images in request. Max is 2.
            """)
    void overAPictureLimitTheOldestGoAndTheLimitIsRemembered(String name, String message) {
        start(name, "");
        provider.always(view -> picturesSent().size() > 2 ? Move.error(400, message) : Move.say("ok"));

        api.asCodex().post(withPictures(3));
        assertThat(picturesSent()).containsExactly("PIC2", "PIC3");
        api.asCodex().post(withPictures(4));
        assertThat(picturesSent()).containsExactly("PIC3", "PIC4");

        assertThat(provider.seen).hasSize(3);
        bridge.awaitLog("pictures-left-out");
        assertThat(api.post(withPictures(3)).status()).isEqualTo(400);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            At least one of the image dimensions exceed max allowed size for many-image requests: 2000 pixels ¦ 20
            Too many images: each may have 5 MB, and take 10 seconds (error 17) ¦ 11
            the num of image is larger than the limit:  8 (2013) ¦ 8
            """)
    void aNumberIsALimitOnlyIfItStandsWithWhatItCounts(String message, int kept) {
        start("anthropic", "");
        provider.then(Move.error(400, message));
        assertThat(api.asCodex().post(withPictures(21)).notices())
                .singleElement()
                .asString()
                .contains("the oldest");
        assertThat(picturesSent()).hasSize(kept).endsWith("PIC21");
        api.with("originator", "codex_exec", "thread-id", "another").post(withPictures(21));
        assertThat(picturesSent()).hasSize(21);
    }

    @Test
    void underALargeLimitTheyGoInBatchesSoThatTheCacheHolds() {
        start("custom", "models.m.max_images = 12");
        api.asCodex().post(withPictures(13));
        api.asCodex().post(withPictures(15));
        assertThat(picturesSent()).hasSize(12).startsWith("PIC4");
        assertThat(provider.prompt(1)).startsWith(provider.prompt(0).toArray(JsonNode[]::new));
    }

    @Test
    void aBodyThatIsTooLargeLosesItsOldPicturesInThatConversationAlone() {
        start("custom", "");
        provider.then(Move.status(413, "<h1>Request Entity Too Large</h1>"));
        api.asCodex().post(withPictures(4));
        api.asCodex().post(withPictures(5));
        assertThat(picturesSent()).containsExactly("PIC3", "PIC4", "PIC5");
        api.with("originator", "codex_exec", "thread-id", "another").post(withPictures(5));
        assertThat(picturesSent()).hasSize(5);
    }

    @Test
    void aRefusedPictureStaysOutAndLaterOnesAreSent() {
        start("custom", "");
        provider.then(Move.error(400, "Failed to load image or audio file"));
        api.asCodex().post(withPictures(1));
        api.asCodex().post(withPictures(2));
        assertThat(picturesSent()).containsExactly("PIC2");
        assertThat(provider.seen).hasSize(3);
    }

    @Test
    void aModelWithoutVisionGetsNoMorePicturesInThatConversation() {
        start("custom", "");
        provider.then(Move.error(400, "image input is not supported - hint: you may need to provide the mmproj"));
        api.asCodex().post(withPictures(1));
        api.asCodex().post(withPictures(2));
        assertThat(picturesSent()).isEmpty();
        assertThat(provider.seen).hasSize(3);
    }

    @Test
    void aSummaryThatIsTooLargeLosesItsPicturesBeforeAnyStep() {
        start("custom", "");
        provider.always(view -> picturesSent().isEmpty() ? Move.say("Summary.") : Move.error(413, "Too big"));
        assertThat(api.asCodexCompacting()
                        .post(request(
                                user("go"), call("a"), result("a", "").set("output", picture("PIC1")), user("Sum up")))
                        .text())
                .isEqualTo("Summary.");
        assertThat(provider.lastView().lastResult()).startsWith("[image]");
    }

    @Test
    void reasoningThatCannotBeVerifiedStaysOutAndNewerReasoningGoesBack() {
        start("anthropic", "");
        provider.then(Move.stream(
                json("{type: 'message', stop_reason: 'end_turn', content: [{type: 'thinking', thinking: 'Old.', signature: 'forged'}, {type: 'text', text: 'Hi'}]}")
                        .toString()));
        ObjectNode second = api.asCodex().post(request()).replayedAfter(request(), user("more"));
        api.asCodex().post(api.asCodex().post(second).replayedAfter(second, user("again")));
        assertThat(provider.refusals).hasSize(1);
        assertThat(provider.last().get("messages").findValuesAsText("thinking")).containsExactly("Time to answer.");
    }

    @Test
    void onlyWhatHasWorkedIsRemembered() {
        start("custom", "");
        provider.then(NOT_ALTERNATING, Move.error(503, "down"), NOT_ALTERNATING);
        ObjectNode request = request(user("one"), user("two"));

        assertThat(api.post(request).status()).isEqualTo(503);
        assertThat(bridge.server.lessons().ofModels()).isEmpty();
        api.post(request);
        api.post(request);

        assertThat(provider.views).map(view -> view.said.size()).containsExactly(2, 1, 2, 1, 1);
        assertThat(provider.lastView().prompt()).isEqualTo("one\n\ntwo");
    }

    @Test
    void aRefusalThatStaysIsFinalAfterOneChange() {
        start("custom", "");
        provider.always(view -> NOT_ALTERNATING);
        assertThat(api.asCodex().post(request(user("one"), user("two"))).at("/error/code"))
                .isEqualTo("invalid_prompt");
        assertThat(provider.seen).hasSize(2);
    }

    @Test
    void whatTheUserWroteIsNotLearnedAway() {
        start("custom", "chat.alternate_roles = false");
        provider.thenTwice(NOT_ALTERNATING);
        assertThat(api.post(request(user("one"), user("two"))).at("/error/message"))
                .contains("must alternate");
        assertThat(provider.views).allMatch(view -> view.said.size() == 2);
    }

    @Test
    void anEffortThatATemplateRefusesBecomesTheNearestThatItNames() {
        start("llamacpp", "");
        provider.then(Move.error(
                400, "Error: Jinja Exception: reasoning_effort error : medium, should be no_think/low/high"));
        assertThat(api.asCodex()
                        .post(requestWith("{reasoning: {effort: 'medium'}}"))
                        .text())
                .isEqualTo("ok");
        assertThat(provider.last().get("reasoning_effort").asText()).isEqualTo("high");

        provider.always(view -> Move.error(400, "reasoning_effort should be low or high"));
        assertThat(api.asCodex()
                        .post(requestWith("{reasoning: {effort: 'high'}}"))
                        .at("/error/code"))
                .isEqualTo("invalid_prompt");
        assertThat(provider.seen)
                .map(seen -> seen.body().path("reasoning_effort").asText())
                .containsExactly("medium", "high", "high", "low", "");
    }

    @Test
    void aProfileCanAddARemedy() {
        start("custom", "[refusals.odd]\nwords = ['no streams here']\nset = { chat = { drop = ['stream_options'] } }");
        provider.then(Move.error(400, "No streams here"));
        assertThat(api.post(request()).text()).isEqualTo("ok");
        assertThat(provider.last().has("stream_options")).isFalse();
    }

    @Test
    void aRefusalInsideA200IsRemediedUnlessTheAnswerHasBegun() {
        start("custom", "");
        String error = "{error: {code: 400, message: 'roles must alternate'}}";
        provider.then(Move.stream(sse("{choices: [{delta: {content: 'So'}}]}", error)), Move.stream(sse(error)));
        assertThat(api.post(request(user("one"), user("two"))).at("/status")).isEqualTo("failed");
        assertThat(api.post(request(user("one"), user("two"))).types())
                .containsOnlyOnce("created")
                .endsWith("completed");
    }

    @ParameterizedTest
    @CsvSource({
        "llamacpp, m, functions.f:0",
        "custom, Kimi-K3-Q4, functions.f:0",
        "custom, m, [A-Za-z0-9]{9}",
        "llamacpp, Devstral-2, [A-Za-z0-9]{9}"
    })
    void callIdsGoByModel(String name, String model, String id) {
        start(name, "");
        api.post(request(user("go"), call("functions.f:0"), result("functions.f:0", "1"))
                .put("model", model));
        assertThat(provider.last().findValue("tool_call_id").asText()).matches(id);
    }
}
