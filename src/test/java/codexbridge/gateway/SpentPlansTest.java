package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.ChatGpt;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.ResponsesDialect;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpentPlansTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider chatgpt = bridge.provider("chatgpt");

    private Api loggedIn(Api api) {
        return api.asCodex().with("authorization", "Bearer " + ResponsesDialect.LOGIN);
    }

    private static ObjectNode asking(String model) {
        return requestWith("{store: false}").put("model", model);
    }

    @Test
    void aSpentPlanRestsIsTriedNowAndThenAndBothTurnsAreSaidOnce() {
        bridge.folder.write("config.toml", "routes.steady = ['chatgpt', 'deepseek']");
        Provider deepseek = bridge.provider("deepseek");
        chatgpt.then(ChatGpt.spent(7_200), ChatGpt.spent(7_000));
        Api codex = loggedIn(bridge.start("chatgpt"));
        ObjectNode history = asking("steady");
        List<String> notices = new ArrayList<>();
        for (int minute = 0; minute < 9; minute++) {
            bridge.millis.set(minute * 60_000L);
            Answer answer = codex.post(history);
            assertThat(answer.text()).isEqualTo("ok");
            answer.notices().forEach(notice -> notices.add(bridge.millis.get() / 60_000 + notice));
            history = answer.replayedAfter(history, user("more"));
        }
        assertThat(notices).hasSize(2);
        assertThat(notices.get(0)).startsWith("0").contains("The usage limit has been reached", "until", "takes over.");
        assertThat(notices.get(1)).startsWith("6").endsWith("chatgpt/gpt-6.3-astra is back.");
        assertThat(deepseek.seen).hasSize(6);
        assertThat(chatgpt.seen).hasSize(2 + 3);
        assertThat(chatgpt.refusals).isEmpty();
    }

    @Test
    void anotherLoginDoesNotRest() {
        bridge.folder.write("config.toml", "routes.steady = ['chatgpt', 'deepseek']");
        bridge.provider("deepseek");
        chatgpt.then(ChatGpt.spent(7_200));
        Api api = bridge.start("chatgpt");
        loggedIn(api).post(asking("steady"));
        api.asCodex().with("authorization", "Bearer another-login").post(asking("steady"));
        assertThat(chatgpt.seen).hasSize(2);
    }

    @Test
    void withNoSpareCodexGetsThe429AsItCame() {
        chatgpt.then(ChatGpt.spent(7_200));
        Answer answer = loggedIn(bridge.start("chatgpt")).post(asking("gpt-6.3-astra"));
        assertThat(answer.status()).isEqualTo(429);
        assertThat(answer.at("/error/type")).isEqualTo("usage_limit_reached");
        assertThat(answer.at("/error/resets_in_seconds")).isEqualTo("7200");
        assertThat(answer.headers().firstValue("x-codex-primary-used-percent")).hasValue("100");
    }

    @ParameterizedTest
    @CsvSource({
        "resets in 1 month, 2592000",
        "try again in 2 days, 172800",
        "try again in 1h30m, 5400",
        "please wait for an hour, 3600",
        "retry after 1 week and 2 days, 777600",
        "try again in 750ms, 1",
        "请在5分钟后重试, 300"
    })
    void aNamedWaitIsReadInAnyUnit(String words, long seconds) {
        bridge.provider("deepseek").always(view -> Move.error(429, "No: " + words + "."));
        Api api = bridge.start("deepseek");
        assertThat(api.post(request()).headers().firstValueAsLong("retry-after"))
                .hasValue(seconds);
        assertThat(api.asCodex().post(request()).at("/error/code"))
                .isEqualTo(seconds > 300 ? "invalid_prompt" : "rate_limit_exceeded");
    }

    @Test
    void aBoundWorkspaceGoesOnlyToItsRegion() {
        Provider region = bridge.provider("region", "", Provider.of("chatgpt"));
        chatgpt.pages.put("/wham/accounts/check", ChatGpt.workspaces(region.url(), "eu"));
        Api codex = loggedIn(bridge.start("chatgpt")).with("chatgpt-account-id", ChatGpt.ACCOUNT);
        assertThat(codex.post(asking("gpt-6.3-astra")).text()).isEqualTo("ok");
        codex.post(asking("gpt-6.3-astra"));
        assertThat(region.seen)
                .hasSize(2)
                .allMatch(
                        seen -> seen.header("x-openai-account-routing-override").equals("eu"));
        assertThat(chatgpt.seen).isEmpty();
        assertThat(chatgpt.fetched).hasSize(1);
    }

    @Test
    void nothingIsSentWhileTheRegionIsUnknown() {
        chatgpt.routes.put("/wham/accounts/check", Move.error(503, "away"));
        assertThat(loggedIn(bridge.start("chatgpt"))
                        .with("chatgpt-account-id", ChatGpt.ACCOUNT)
                        .post(asking("gpt-6.3-astra"))
                        .at("/error/message"))
                .contains("away");
        assertThat(chatgpt.seen).isEmpty();
    }
}
