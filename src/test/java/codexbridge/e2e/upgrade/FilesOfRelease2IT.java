package codexbridge.e2e.upgrade;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.request;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.config.Home;
import codexbridge.json.Json;
import codexbridge.testing.Api;
import codexbridge.testing.Folder;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.turn.Cancellation;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The files that the release at 292a86d wrote mean the same to the installed command. */
class FilesOfRelease2IT {
    private static final Folder RELEASED = new Folder(Path.of("src/test/resources/released/292a86d"));

    @RegisterExtension
    final Machine machine = new Machine();

    /** It takes only the key that login stored. */
    private final Provider gateway = machine.provider("custom");

    @BeforeEach
    void upgrade() {
        machine.environment.remove("TEST_KEY");
        machine.environment.put("GATEWAY_URL", gateway.url());
        RELEASED.files("home")
                .forEach(file -> machine.home.write(
                        file.replaceFirst("home", ".config/codex-bridge").replace("dot.env", ".env"),
                        RELEASED.read(file)));
    }

    @Test
    void usageShowsWhatItShowedAndGoesOnCounting() {
        JsonNode then = parse(RELEASED.read("usage.shown.json"));
        ObjectNode now = (ObjectNode)
                parse(machine.inProcess("usage --since 99999 --json").out());
        assertThat(Json.merge(now.deepCopy(), Json.object().set("total", then.get("total"))))
                .isEqualTo(now);
        assertThat(now.findValuesAsText("model")).isEqualTo(then.findValuesAsText("model"));
        machine.bridge("run exec Hello").succeeded();
        assertThat(parse(machine.inProcess("usage --since 99999 --json").out())
                        .at("/total/requests")
                        .asInt())
                .isEqualTo(4);
    }

    @Test
    void keysDefaultsAndUsedModelsComeBack() {
        assertThat(new Home(machine.environment, machine.home.path())
                        .profiles()
                        .load("kimi")
                        .credentials()
                        .source()
                        .key(new Cancellation()))
                .isEqualTo("not a key: it's $odd # too");
        gateway.pages.put("/models", "{data: [{id: 'm'}, {id: 'liked'}]}");
        machine.fakeCodex("0.177.3", "cat \"$HOME\"/.codex/codex-bridge-run-*.models.json");
        Machine.Outcome launch = machine.bridge("run exec").succeeded();
        assertThat(launch.err()).contains("gateway/m, effort high");
        assertThat(parse(launch.out()).findValuesAsText("slug")).startsWith("m", "liked", "demo/demo");
    }

    @Test
    void theTablesOfRefusalsAndOfSearchStillApply() {
        gateway.then(Move.error(400, "All workers are busy"), Move.error(400, "We do not count"));
        gateway.pages.putAll(Map.of(
                "/find", "{hits: [{url: 'https://example.com/a'}]}", "/fetch", "{page: {markdown: 'The page'}}"));
        Api api = machine.serve("--search").api();

        assertThat(api.post(request()).at("/error/message")).endsWith("Fix: wait for a worker.");
        assertThat(api.post(request()).text()).isEqualTo("ok");
        assertThat(gateway.last().has("stream_options")).isFalse();
        assertThat(api.post(
                                "/v1/alpha/search",
                                json(
                                        "{commands: {search_query: [{q: 'a'}], open: [{ref_id: 'https://example.com/b'}]}}"))
                        .at("/output"))
                .contains("https://example.com/a", "The page");
    }

    @Test
    void aShimStillStartsCodexThoughItsJavaHasGoneAndCanBeWrittenAgain() {
        Path shim = machine.home.write(
                "shim",
                RELEASED.read("shim")
                        .replace("/opt/tools", Machine.PREFIX.toString())
                        .replace("/opt/codex", Machine.CODEX_BIN)
                        .replace("/home/user", machine.home.path().toString()));
        shim.toFile().setExecutable(true);

        assertThat(machine.run(shim.toString(), "exec", "Hello").succeeded().out())
                .isEqualTo("ok\n");
        assertThat(gateway.last().get("reasoning_effort").asText()).isEqualTo("low");
        machine.bridge("shim gateway --output", shim.toString()).succeeded();
    }
}
