package codexbridge;

import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.request;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Bridge;
import codexbridge.testing.Folder;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A conversation that an earlier release left in Codex's history reaches its provider as it did then. */
class ReleasedHistoriesTest {
    private static final Folder HISTORIES = new Folder(Path.of("src/test/resources/released"));

    @RegisterExtension
    final Bridge bridge = new Bridge();

    static List<String> histories() {
        return HISTORIES.files("").stream()
                .filter(file -> file.contains("/histories/"))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("histories")
    void itsEnvelopesOpenWhole(String file) {
        JsonNode stored = parse(HISTORIES.read(file));
        String name = stored.get("profile").asText();
        Provider provider = bridge.provider(
                name,
                "thinking = 'enabled'\n"
                        + (name.equals("deepseek")
                                ? Provider.ON_PRO
                                : name.equals("openrouter") ? "models.'*'.cache_marks = false" : ""));

        Provider describer = bridge.provider(name.equals("custom") ? "vllm" : "custom");
        if (stored.has("vision")) {
            bridge.folder.write("config.toml", "vision = " + stored.get("vision"));
        }

        Answer answer = bridge.start(name).asCodex().post(request().set("input", stored.get("input")));

        assertThat(stored.get("input").toString()).contains("_cb0").containsAnyOf("codex-bridge.1.", "codex-bridge: ");
        assertThat(answer.notices()).isEmpty();
        assertThat(describer.seen).isEmpty();
        assertThat(answer.text()).as("%s", provider.refusals).isEqualTo("ok");
        assertThat(provider.last().get(name.equals("gemini") ? "contents" : "messages"))
                .isEqualTo(stored.get("sent"));
    }
}
