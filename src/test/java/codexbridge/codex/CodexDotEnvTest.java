package codexbridge.codex;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.testing.Folder;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each row is what the real Codex does with that file. */
class CodexDotEnvTest {
    private static final String PROXY = "HTTP_PROXY=http://127.0.0.1:9\n";

    @TempDir
    Path home;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "NO_PROXY=corp.test",
                "NO_PROXY=*",
                "NO_PROXY=",
                "NO_PROXY=localhost",
                "NO_PROXY=$NO_PROXY,corp.test",
                "export NO_PROXY = a"
            })
    void aLineThatSendsLoopbackToTheProxyIsNamed(String line) {
        new Folder(home).write(".env", "NO_PROXY=127.0.0.1\n" + line);
        CodexDotEnv.requireDirectLoopback(home, Map.of("HTTPS_PROXY", "http://127.0.0.1:9"));
        assertThatThrownBy(() -> CodexDotEnv.requireDirectLoopback(home, Map.of("all_proxy", "http://127.0.0.1:9")))
                .hasMessageContaining(".env:2: ");
        new Folder(home).write(".env", line + "\n" + PROXY);
        assertThatThrownBy(() -> CodexDotEnv.requireDirectLoopback(home, Map.of()))
                .hasMessageContaining(".env:1: ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "no_proxy=corp.test",
                "# NO_PROXY=corp.test",
                "NO_PROXY=127.0.0.0/8",
                "NO_PROXY=\"a, 127.0.0.1\"",
                "NO_PROXY=${NO_PROXY},corp.test"
            })
    void anyOtherIsLeftAlone(String line) {
        new Folder(home).write(".env", PROXY + line);
        assertThatCode(() -> CodexDotEnv.requireDirectLoopback(home, Map.of())).doesNotThrowAnyException();
    }
}
