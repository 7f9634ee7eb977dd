package codexbridge.codex;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Folder;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UserConfigTest {
    @TempDir
    Path home;

    @Test
    void aKeyInACommentOfTheUsersConfigIsNotSet() {
        new Folder(home).write("config.toml", "# review_model = 'a'\n[agents]\ndefault_subagent_model = 'b'");
        UserConfig config = new UserConfig(home, "");
        assertThat(List.of(
                        config.get("review_model").isTextual(),
                        config.get("agents.default_subagent_model").isTextual()))
                .containsExactly(false, true);
    }
}
