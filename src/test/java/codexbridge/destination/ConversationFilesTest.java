package codexbridge.destination;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Bridge;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConversationFilesTest {
    private static final Conversation CONVERSATION = new Conversation(
            List.of("deepseek"), "m", "deepseek/m", "high", "example.invalid", "", "", List.of(Path.of("/work")), true);

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final ConversationFiles records = new ConversationFiles(bridge.home(), bridge.folder.resolve("codex"));

    @Test
    void theOldestGoOnceThereAreTooMany() {
        for (int i = 1; i <= 2_000; i++) {
            bridge.folder.write("conversations/" + i + ".json", "{}").toFile().setLastModified(i * 1_000L);
        }
        records.save("new", CONVERSATION);

        assertThat(records.of("new")).contains(CONVERSATION);
        assertThat(bridge.folder.files("conversations"))
                .hasSize(1_800)
                .contains("conversations/202.json")
                .doesNotContain("conversations/201.json");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\0\0\0", "[]", "{\"version\":1}", "{\"version\":2,\"model\":\"a/b\"}"})
    void aDamagedOrNewerOneIsNoRecord(String text) {
        bridge.folder.write("conversations/id.json", text);
        assertThat(records.of("id")).isEmpty();
    }

    @Test
    void anIdCannotNameAnotherFile() {
        records.save("../state", CONVERSATION);
        assertThat(bridge.folder.files("")).isEmpty();
    }
}
