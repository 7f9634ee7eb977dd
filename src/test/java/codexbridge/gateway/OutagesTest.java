package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The adapter's clock moves on with each wait, so minutes pass at once. */
class OutagesTest {
    private static final String PATIENT = "outage_seconds = 600\n";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;

    /** A provider that has answered once, and then gives this until so many seconds have passed. */
    private Api awayFor(String name, int seconds, Move fault) {
        provider = bridge.provider(name, PATIENT);
        Api codex = bridge.start(name).asCodex();
        assertThat(codex.post(request()).text()).isEqualTo("ok");
        provider.always(view -> bridge.millis.get() < seconds * 1000L ? fault : Move.say("Back."));
        return codex;
    }

    @ParameterizedTest
    @CsvSource({
        "deepseek, 503",
        "anthropic, 529",
        "gemini, 504",
        "openai, 502",
        "azure, 503",
        "plain, 503",
        "deepseek, 0",
        "openai, 0"
    })
    void twoMinutesAreWaitedOutAndOneAnswerIsPaidFor(String name, int status) {
        Move.Raw hangUp = exchange -> {
            throw new IOException("no answer");
        };
        Answer answer = awayFor(name, 120, status == 0 ? hangUp : Move.error(status, "upstream is away"))
                .post(request());
        assertThat(answer.text()).isEqualTo("Back.");
        assertThat(answer.notices().get(0)).contains(name + " is not answering", "Waiting for up to 10 minutes");
        assertThat(answer.types()).containsOnlyOnce("created", "completed");
        assertThat(bridge.millis.get()).isBetween(120_000L, 150_000L);
        until("both are counted", () -> bridge.server.totals().usage().output() == 20);
    }

    @ParameterizedTest
    @CsvSource({"503, 600, 10 minutes", "500, 30, 30 s"})
    void theWaitEndsAloudAndCodexDoesNotBeginItAgain(int status, int seconds, String words) {
        Answer answer =
                awayFor("deepseek", 10_000, Move.error(status, "gremlins")).post(request());
        assertThat(answer.at("/error/code")).isEqualTo("invalid_prompt");
        assertThat(answer.at("/error/message")).contains("gremlins", "has not come back in " + words);
        assertThat(bridge.millis.get()).isEqualTo(seconds * 1000L);
    }

    @Test
    void aProgramAndAConversationThatHasHadNoAnswerAreNotKeptWaiting() {
        Api codex = awayFor("deepseek", 60, Move.error(503, "away"));
        Api program = new Api(codex.baseUrl(), List.of());
        assertThat(program.post(request()).status()).isEqualTo(503);
        assertThat(program.with("originator", "codex_exec", "thread-id", "other")
                        .post(request())
                        .at("/error/code"))
                .isEqualTo("server_error");
        assertThat(bridge.millis.get()).isZero();
    }

    @Test
    void aModelThatIsLoadingIsWaitedForFromTheStart() {
        bridge.provider("llamacpp", PATIENT)
                .always(view -> bridge.millis.get() < 25_000 ? Move.error(503, "Loading model") : Move.say("Up."));
        assertThat(bridge.start("llamacpp").asCodex().post(request()).text()).isEqualTo("Up.");
    }

    @Test
    void aReplyThatHasBegunIsNotSentForAgain() {
        Answer answer = awayFor("deepseek", 60, Move.stream(sse("{choices: [{delta: {content: 'So'}}]}")))
                .post(request());
        assertThat(answer.at("/error/code")).isEqualTo("server_error");
        assertThat(provider.seen).hasSize(2);
    }

    @Test
    void theSpareIsTriedBeforeAnyWait() {
        bridge.folder.write("config.toml", "routes.steady = ['deepseek', 'kimi']");
        bridge.provider("kimi");
        Answer answer = awayFor("deepseek", 60, Move.error(503, "away")).post(requestWith("{model: 'steady'}"));
        assertThat(answer.text()).isEqualTo("ok");
        assertThat(answer.notices()).singleElement().asString().contains("has failed (away), so kimi/", "takes over.");
        assertThat(bridge.millis.get()).isZero();
    }
}
