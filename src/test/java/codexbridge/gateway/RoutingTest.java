package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoutingTest {
    private static final String ROUTES = """
            [routes]
            "gpt-*" = "deepseek/deepseek-flash"
            "gpt-exact" = "gemini/gemini-2.5-pro"
            steady = ["kimi/kimi-k3", "deepseek/deepseek-v4-pro", "anthropic/claude-opus-5"]
            """;

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider deepseek = bridge.provider("deepseek");
    private final Provider anthropic = bridge.provider("anthropic");

    RoutingTest() {
        bridge.folder.write("config.toml", ROUTES);
    }

    @ParameterizedTest
    @CsvSource({
        "openai, '', gpt-exact, gemini/gemini-2.5-pro",
        "openai, '', gpt-6-luna, openai/gpt-6-luna",
        "openai, gpt-7, gpt-7, openai/gpt-7",
        "openai, '', gpt-7, deepseek/deepseek-flash",
        "openrouter, anthropic/x, anthropic/x, openrouter/anthropic/x",
        "openrouter, '', deepseek/x, openrouter/deepseek/x",
        "openrouter anthropic, '', anthropic/claude-sonnet-5.5, openrouter/anthropic/claude-sonnet-5.5",
        "openrouter anthropic, anthropic/x, anthropic/x, anthropic/x",
        "openrouter, '', openrouter/a/b, openrouter/a/b",
        "deepseek, '', anything, deepseek/anything"
    })
    void aNameResolvesInTheDocumentedOrder(String active, String chosen, String requested, String expected) {
        assertThat(bridge.providers(chosen, active.split(" "))
                        .resolve(requested)
                        .get(0)
                        .fullName())
                .isEqualTo(expected);
    }

    @Test
    void theModelListHasExactRoutesAndActiveProviders() {
        Answer list = bridge.start("deepseek").get("/v1/models");
        assertThat(list.at("/object")).isEqualTo("list");
        assertThat(each(list.response().get("data"), "/id"))
                .containsExactly("deepseek/deepseek-flash", "deepseek/deepseek-v4-pro", "gpt-exact", "steady");
    }

    @Test
    void onRoutesAloneAMissingKeyStopsOnlyItsRoute() {
        Api api = bridge.start();
        assertThat(api.post(requestWith("{model: 'gpt-5.5'}")).at("/model")).isEqualTo("gpt-5.5");
        assertThat(api.post(requestWith("{model: 'gpt-exact'}")).at("/error/message"))
                .contains("GEMINI_API_KEY");
        assertThat(api.post(requestWith("{model: 'other'}")).status()).isEqualTo(404);
    }

    @ParameterizedTest
    @ValueSource(ints = {402, 429, 500})
    void failoverGoesDownTheList(int status) {
        deepseek.then(Move.error(status, "not now"));
        assertThat(bridge.start().post(requestWith("{model: 'steady'}")).text()).isEqualTo("ok");
        assertThat(anthropic.lastView().model).isEqualTo("claude-opus-5");
        bridge.awaitLog("failover:deepseek:" + status);
    }

    @Test
    void thereIsNoFailoverOnABadRequestOrAfterTheFirstEvent() {
        deepseek.thenTwice(Move.error(400, "bad")).then(Move.stream(sse("{choices: [{delta: {content: 'so'}}]}")));
        Api api = bridge.start();
        assertThat(api.post(requestWith("{model: 'steady'}")).status()).isEqualTo(400);
        assertThat(api.post(requestWith("{model: 'steady'}")).at("/status")).isEqualTo("failed");
        assertThat(anthropic.seen).isEmpty();
    }

    @Test
    void aReplyThatHasBegunIsNotAskedOfTheSpareUntilCodexSendsItAgain() {
        deepseek.always(view -> Move.stream(sse("{choices: [{delta: {reasoning_content: 'paid', content: 'paid'}}]}")));
        Api api = bridge.start();

        assertThat(api.post(requestWith("{model: 'steady', stream: false}")).status())
                .isEqualTo(502);
        assertThat(api.asCodex().post(requestWith("{model: 'steady'}")).at("/error/code"))
                .isEqualTo("server_error");
        assertThat(api.asCodex().post(requestWith("{model: 'steady'}")).text()).isEqualTo("ok");
        assertThat(deepseek.seen).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource({"429, rate_limit_exceeded", "500, server_error", "402, invalid_prompt"})
    void aSpareWithoutAKeyDoesNotMakeAPassingFaultFinal(int status, String code) {
        bridge.folder.write("config.toml", "routes.steady = ['deepseek/deepseek-v4-pro', 'kimi/kimi-k3']");
        deepseek.then(Move.error(status, "not now"));
        Answer answer = bridge.start().asCodex().post(requestWith("{model: 'steady'}"));
        assertThat(answer.at("/error/code")).isEqualTo(code);
        assertThat(answer.at("/error/message")).contains("deepseek: not now", "MOONSHOT_API_KEY");
    }

    @Test
    void norDoesASpareThatRefusesTheRequest() {
        deepseek.then(Move.status(429, "not now", "Retry-After", "9"));
        anthropic.thenTwice(Move.error(400, "never"));
        Answer answer = bridge.start().post(requestWith("{model: 'steady'}"));
        assertThat(answer.headers().firstValue("retry-after")).hasValue("9");
        assertThat(answer.at("/error/message")).contains("deepseek: not now", "anthropic: never");
        bridge.awaitLog("requests=3");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "openai | {type: 'error', code: 'server_error', message: 'busy'} | [DONE]",
                "openai | {type: 'response.failed', response: {error: {code: 'server_is_overloaded', message: 'busy'}}} | [DONE]",
                "openai | {type: 'response.created', response: {id: 'r'}} | {type: 'error', code: 'server_error', message: 'busy'}",
                "gemini | {error: {code: 503, message: 'busy'}} | [DONE]"
            })
    void anErrorInsideA200FailsOverWhileNoOutputHasGoneOut(String name, String first, String second) {
        bridge.provider(name).then(Move.stream(sse(first, second)));
        bridge.folder.write("config.toml", "routes.steady = ['" + name + "', 'deepseek']");
        Answer answer = bridge.start().post(requestWith("{model: 'steady'}"));
        assertThat(answer.text()).isEqualTo("ok");
        assertThat(answer.types()).containsOnlyOnce("created", "completed").doesNotContain("failed", "error");
    }
}
