package codexbridge.codex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.base.UserError;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodexArgumentsTest {
    private static CodexArguments read(String line) {
        return new CodexArguments(List.of(line.split(" ")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-c profile=x",
                "exec --ignore-user-config",
                "--oss",
                "--remote ws://x",
                "--cloud",
                "-c model_provider=x",
                "exec -cmodel_provider=x",
                "--config=\"model_provider\"=x",
                "-c model_providers.codex-bridge.base_url=x",
                "-c model_providers={}",
                "-m x remote-control",
                "app-server --listen ws://127.0.0.1:1",
                "app-server -c openai_base_url=x"
            })
    void whatWouldBypassTheAdapterIsRefused(String line) {
        assertThatThrownBy(() -> read(line)).isInstanceOf(UserError.class).hasMessageContaining("bypass the adapter");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "exec -- -p",
                "exec -o -p",
                "exec login",
                "-c model_providers.other.name=x",
                "-c model_providers.codex-bridge.stream_max_retries=9",
                "-C login"
            })
    void whatOnlyLooksLikeItIsPassedOn(String line) {
        assertThat(read(line).isStandalone()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"-m x", "exec -mx", "--model=x", "-c model=\"x\""})
    void aModelGivenToCodexIsNoticed(String line) {
        assertThat(read(line).model()).isEqualTo("x");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            go -s read-only | fork ID go -s read-only
            exec go -s read-only -p ci -i a.png | exec -s read-only fork ID go -i a.png
            -c a=b e --json | -c a=b e --json fork ID -
            exec -- -go | exec fork ID -- -go
            """)
    void aConversationIsTakenUpWhereCodexExpectsIt(String line, String changed) {
        assertThat(String.join(" ", read(line).resuming().takingUp("ID", false).all()))
                .isEqualTo(changed);
    }

    @ParameterizedTest
    @ValueSource(strings = {"--version", "app-server daemon start", "-c a=b app-server generate-ts"})
    void whatNeedsNoModelRunsWithoutTheAdapter(String line) {
        assertThat(read(line).isStandalone()).isTrue();
    }
}
