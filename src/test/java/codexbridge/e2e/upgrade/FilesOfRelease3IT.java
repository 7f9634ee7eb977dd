package codexbridge.e2e.upgrade;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.json.Json;
import codexbridge.testing.Folder;
import codexbridge.testing.Machine;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The files that the release at 5837a46 wrote mean the same to the installed command. */
class FilesOfRelease3IT {
    private static final Folder RELEASED = new Folder(Path.of("src/test/resources/released/5837a46"));

    @RegisterExtension
    final Machine machine = new Machine();

    @Test
    void usageShowsWhatWasPaidForAgain() {
        machine.home.write(".config/codex-bridge/usage.jsonl", RELEASED.read("home/usage.jsonl"));
        JsonNode then = parse(RELEASED.read("usage.shown.json")).get("total");

        JsonNode now = parse(machine.bridge("usage --since 99999 --json").out()).get("total");

        assertThat(then.get("paid_again").asLong()).isPositive();
        assertThat(Json.merge(now.deepCopy(), then)).isEqualTo(now);
    }
}
