package codexbridge.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.files.UserError;
import codexbridge.testing.Folder;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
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
                "-m x app-server"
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

    @Test
    void npmsBatchFileIsBypassedSoThatCmdCannotRewriteArguments() {
        try (Folder npm = Folder.create()) {
            Path script = npm.write("node_modules/@openai/codex/bin/codex.js", "");
            assertThat(Codex.at(npm.write("codex.cmd", "")).command()).containsExactly("node", script.toString());
        }
    }
}
