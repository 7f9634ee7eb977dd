package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyMaskTest {
    private static final String STORED = "sk-ant-stored-0123456789";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "openai"})
    void codexSendsNoKeyInAnyTextOnAnyWireAndAProgramsRequestIsLeftAlone(String name) {
        Provider provider = bridge.provider(name);
        bridge.folder.write(".env", "ANTHROPIC_API_KEY=" + STORED + "\nODD_TOKEN='a\"b\\c-0123456789'");
        ObjectNode request = request(
                user("Quoted: " + STORED),
                call("a").put("arguments", "{\"key\":\"" + STORED + "\"}"),
                result("a", "x".repeat(500) + STORED + " a\"b\\c-0123456789 " + Provider.KEY),
                call("b"),
                result("b", "")
                        .set("output", list(object("{type: 'input_text'}").put("text", STORED))));
        Api api = bridge.start(name);

        Answer answer = api.asCodex().post(request);
        assertThat(provider.last().toString())
                .doesNotContain("0123456789")
                .contains("[hidden by codex-bridge: ODD_TOKEN] [hidden by codex-bridge: TEST_KEY]");
        assertThat(answer.notices()).hasSize(3);
        assertThat(api.asCodex()
                        .post(answer.replayedAfter(request, user("More")))
                        .notices())
                .isEmpty();

        api.post(request);
        assertThat(provider.last().toString()).contains(STORED);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            .env | export MY_GATEWAY="%s" | MY_GATEWAY
            project/.env | XAI_API_KEY=%s | XAI_API_KEY
            project/.env | API_KEY=%s |
            project/.env | STRIPE_KEY=%s |
            .env | AZURE_OPENAI_DEPLOYMENT=%s |
            codex/.env | DEEPSEEK_API_KEY=%s | DEEPSEEK_API_KEY
            codex/auth.json | {"tokens": {"refresh_token": "%s"}} | Codex's refresh_token
            codex/auth.json | {"OPENAI_API_KEY": "%s",} | Codex's OPENAI_API_KEY
            codex/auth.json | {"tokens": {"account_id": "%s"}} |
            profiles/work.toml | api_key = '%s' | the key of work
            """)
    void aKeyIsKnownWhereverWeCouldReadItEvenIfItIsStoredLater(String file, String text, String name) {
        String value = "abc123def456ghi789jkl012";
        Provider provider = bridge.provider("deepseek");
        Api api = bridge.start("deepseek").asCodex();
        api.post(request());
        bridge.folder.write(file, text.formatted(value));
        bridge.folder.resolve("profiles").toFile().setLastModified(1);

        api.post(request(user("go"), call("a"), result("a", value)));

        assertThat(provider.lastView().lastResult())
                .isEqualTo(name == null ? value : "[hidden by codex-bridge: " + name + "]");
    }
}
