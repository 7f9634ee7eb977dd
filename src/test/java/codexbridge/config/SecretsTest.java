package codexbridge.config;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.codex.ChildEnvironment;
import codexbridge.provider.Secrets;
import codexbridge.testing.Bridge;
import codexbridge.testing.Provider;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What counts as a secret, and so is masked and kept from Codex. */
class SecretsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private List<String> hiddenWith(String settings, String variable, String value) {
        bridge.provider("custom", settings);
        bridge.environment.putAll(Map.of(
                "USER",
                "build-runner-7",
                "PATH",
                "/home/build-runner-7/bin:/bin",
                "VIRTUAL_ENV",
                "/home/build-runner-7/venv"));
        bridge.environment.put(variable, value);
        return new ChildEnvironment(bridge.providers("", "custom").secrets(), List.of("TEST_KEY"))
                .hiddenIn(bridge.environment);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "headers.X-Authenticated-User = '$USER' | A | b",
                "headers.X-Routing-Key = '$USER' | SUDO_USER | build-runner-7",
                "headers.X-Api-Key = 'build-runner-7' | A | b",
                "headers.X-Author = '$AUTHOR' | AUTHOR | the-whole-platform-team",
                "headers.X-Design = '$KEYBOARD' | KEYBOARD | long-enough-to-count",
                "query.account = '$ACCOUNT_ID' | ACCOUNT_ID | 0123456789abcdef0123456789abcdef",
                "query.api-version = '$API' | API | 2025-04-01-preview"
            })
    void whatOnlySoundsLikeOneStays(String settings, String variable, String value) {
        assertThat(hiddenWith(settings, variable, value)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "headers.Authorization = 'Basic $USER:$WORD' | WORD | open sesame",
                "headers.xApiKey = '$K' | K | short",
                "headers.X-Gateway = 'v1 $GW_PASSWORD' | GW_PASSWORD | open sesame",
                "query.code = '$FN' | FN | Zm9vYmFyYmF6cXV4MTIzNDU2Nzg5MA==",
                "`` | COPY | https://x.invalid/sk-marker-0123456789abcdef/v1"
            })
    void aRealOneGoes(String settings, String variable, String value) {
        assertThat(hiddenWith(settings, variable, value)).containsExactly(variable);
    }

    @Test
    void aTokenInTheAddressAndAServerKeyAreKeys() {
        Provider provider = bridge.provider("custom");
        bridge.folder.write("profiles/custom.toml", "base_url = '" + provider.url() + "/$GATEWAY_TOKEN'\nmodel = 'm'");
        bridge.folder.write("config.toml", "server.keys = ['$TEAM', '$OTHER']");
        bridge.environment.putAll(Map.of("GATEWAY_TOKEN", "v1", "TEAM", "team-secret", "OTHER", "other-secret"));
        assertThat(new ChildEnvironment(bridge.providers("", "custom").secrets(), List.of())
                        .hiddenIn(bridge.environment))
                .containsExactly("GATEWAY_TOKEN", "OTHER", "TEAM");

        bridge.environment.put("GATEWAY_TOKEN", "gw+secret");
        assertThat(bridge.providers("", "custom").secrets().mask("/gw+secret/ /gw%2Bsecret/ other-secret"))
                .isEqualTo("/****/ /****/ ****");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ollama",
                "EMPTY",
                "lm-studio",
                "not-needed",
                "sk-no-key-required",
                "your_api_key_here",
                "anything",
                "token-abc123",
                "sk-1234"
            })
    void aPlaceholderIsMaskedNowhere(String placeholder) {
        bridge.provider("custom");
        bridge.environment.put("TEST_KEY", placeholder);
        Secrets secrets = bridge.providers("", "custom").secrets();
        String text = "github.com/" + placeholder + "/" + placeholder;
        assertThat(secrets.mask(text)).isEqualTo(text);
        assertThat(secrets.maskName("custom/" + placeholder)).endsWith(placeholder);
        assertThat(secrets.areIn("OTHER", placeholder)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "hunter22",
                "team-secret",
                "correct-horse-battery",
                "qwhzkdjfhgyxmcnb",
                "sk-test-9f8e7d6c",
                "aBcDeFgHiJ"
            })
    void anythingElseIsAKey(String key) {
        bridge.provider("custom");
        bridge.environment.put("TEST_KEY", key);
        assertThat(bridge.providers("", "custom").secrets().mask("not " + key + "."))
                .isEqualTo("not ****.");
    }
}
