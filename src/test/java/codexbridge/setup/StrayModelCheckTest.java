package codexbridge.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.base.UserError;
import codexbridge.config.ProviderFlags;
import codexbridge.provider.Routing;
import codexbridge.testing.Bridge;
import codexbridge.testing.Provider;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StrayModelCheckTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    /** Where the model goes; {@code listed} is what the first provider lists. */
    private String destination(String words, boolean isNamed, String model, String listed) {
        List<String> names = List.of(words.split(" "));
        Provider first = bridge.provider(names.get(0).split("/", 2)[0]);
        if (!listed.isEmpty()) {
            first.pages.put("/models", "{data: [{id: '" + listed + "'}]}");
        }
        Context context = new Context(bridge.home(), System.out, System.err, false);
        Routing providers = new StrayModelCheck(context, false)
                .checked(ProviderFlags.NONE.withModel(model).withWords(names), isNamed, true)
                .load(bridge.home());
        return providers.resolve(providers.defaultName()).get(0).fullName();
    }

    @ParameterizedTest
    @CsvSource({
        "deepseek, true, ollama/qwen3, ''",
        "deepseek, true, Claude/claude-opus-5, ''",
        "deepseek, false, claude-opus-5, ''",
        "openrouter, false, ollama/qwen3, anthropic/claude-opus-9",
        "ollama, true, deepseek/deepseek-flash, deepseek-r1:8b"
    })
    void aModelOfAnotherProviderIsRefused(String words, boolean isNamed, String model, String listed) {
        assertThatThrownBy(() -> destination(words, isNamed, model, listed))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("but would go to " + words);
    }

    @ParameterizedTest
    @CsvSource({
        "deepseek anthropic, true, anthropic/claude-opus-5, '', anthropic/claude-opus-5",
        "deepseek anthropic, true, claude/claude-opus-5, '', anthropic/claude-opus-5",
        "deepseek anthropic, false, claude-opus-5, '', anthropic/claude-opus-5",
        "deepseek/anthropic/x, true, '', '', deepseek/anthropic/x",
        "deepseek, true, claude-opus-5, '', deepseek/claude-opus-5",
        "deepseek, false, deepseek-v9, '', deepseek/deepseek-v9",
        "deepseek, false, someone/tuned, '', deepseek/someone/tuned",
        "foundry, false, claude-opus-5, '', foundry/claude-opus-5",
        "openrouter, false, anthropic/claude-opus-9, '', openrouter/anthropic/claude-opus-9",
        "custom, false, ollama/qwen3, ollama/*, custom/ollama/qwen3",
        "lmstudio, true, openai/gpt-oss-20b, '', lmstudio/openai/gpt-oss-20b"
    })
    void anyOtherGoesWhereItBelongs(String words, boolean isNamed, String model, String listed, String expected) {
        assertThat(destination(words, isNamed, model, listed)).isEqualTo(expected);
    }
}
