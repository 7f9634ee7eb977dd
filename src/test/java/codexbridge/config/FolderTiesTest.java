package codexbridge.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.testing.Bridge;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FolderTiesTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @CsvSource({
        "work, anthropic", "work/a/b, anthropic", "link/a, anthropic", "work/open/src, deepseek",
                "work/open/../closed, anthropic",
        "tree/open, deepseek", "tree, anthropic", "module, ''", "workshop, ''", "'', ''"
    })
    void theLongestRealPathWinsAndAWorktreeCountsAsItsRepository(String folder, String provider) throws IOException {
        bridge.folder.write(
                "config.toml",
                "folders.'~/link/'.providers = ['Claude']\nfolders.'~/work/open'.providers = ['deepseek']");
        bridge.folder.write("work/open/file", "");
        bridge.folder.write("work/.git/worktrees/tree/commondir", "../..\n");
        bridge.folder.write("tree/.git", "gitdir: " + bridge.folder.resolve("work/.git/worktrees/tree") + "\n");
        bridge.folder.write("module/.git", "gitdir: ../work/.git/modules/module\n");
        Files.createSymbolicLink(bridge.folder.resolve("link"), bridge.folder.resolve("work"));

        assertThat(bridge.home()
                        .workingIn(bridge.folder.resolve(folder))
                        .defaults()
                        .provider())
                .isEqualTo(provider);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            folders.work.providers = ['deepseek'] | whole path
            folders.'/work'.only = true | providers = [
            folders.'/work'.providers = [] | a list of providers
            folders.'/work' = {providers = ['deepseek'], onyl = true} | Did you mean "only"
            folders.'/' = {providers = ['depseek']} | Did you mean "deepseek"
            """)
    void aMistakeIsNamedWithItsLine(String line, String message) {
        bridge.folder.write("config.toml", "\n" + line);
        assertThatThrownBy(() -> bridge.providers("")).hasMessageContainingAll("config.toml:2: ", message);
    }
}
