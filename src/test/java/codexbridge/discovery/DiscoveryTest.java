package codexbridge.discovery;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.base.UserError;
import codexbridge.files.CacheFile;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.turn.Cancellation;
import codexbridge.upstream.Upstream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiscoveryTest {
    private static final String LIST = "{data: [{id: 'm', context_length: 70000}]}";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final List<String> said = new CopyOnWriteArrayList<>();

    /** As a new process would. */
    private Discovery discovery() {
        return new Discovery(new Upstream(Map.of()), bridge.folder.resolve("cache"), said::add);
    }

    private Profile withoutModel(String name) {
        return bridge.home().profiles().load(name, object("{model: ''}"));
    }

    private Model launch(String name) {
        return discovery().informed(bridge.home().profiles().load(name).model("m"), new Cancellation());
    }

    private String cacheFile() {
        return bridge.folder.files("cache").get(0);
    }

    @Test
    void aWarmLaunchAsksNothingEvenOfAProviderWithoutAList() {
        Provider listing = bridge.provider("custom");
        listing.pages.put("/models", LIST);
        Provider silent = bridge.provider("glm");

        assertThat(Stream.of("custom", "glm", "custom", "glm")
                        .map(name -> launch(name).contextWindow()))
                .containsExactly(70_000L, 128_000L, 70_000L, 128_000L);
        assertThat(List.of(listing.fetched, silent.fetched)).containsOnly(List.of("/models"));
    }

    @Test
    void anOldListServesOnceMoreWhileTheNewOneIsFetched() {
        Provider provider = bridge.provider("custom");
        provider.pages.put("/models", LIST);
        launch("custom");
        bridge.folder.resolve(cacheFile()).toFile().setLastModified(0);
        provider.pages.put("/models", LIST.replace("70000", "80000"));

        assertThat(launch("custom").contextWindow()).isEqualTo(70_000);
        until("the new list is kept", () -> launch("custom").contextWindow() == 80_000);
    }

    @Test
    void anotherAddressHasAListOfItsOwn() {
        bridge.provider("custom").pages.put("/models", LIST);
        launch("custom");
        bridge.provider("custom").pages.put("/models", LIST.replace("70000", "80000"));

        assertThat(launch("custom").contextWindow()).isEqualTo(80_000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "\0\0\0",
                "[]",
                "{\"version\":1,\"models\":[",
                "{\"version\":2,\"models\":[]}",
                "{\"version\":1,\"models\":[7]}"
            })
    void aBrokenCacheIsIgnored(String text) {
        bridge.provider("custom").pages.put("/models", LIST);
        launch("custom");
        bridge.folder.write(cacheFile(), text);

        assertThat(launch("custom").contextWindow()).isEqualTo(70_000);
    }

    @Test
    void soIsASoundOneOfALaterVersion() {
        bridge.provider("custom").pages.put("/models", LIST);
        launch("custom");
        Path file = bridge.folder.resolve(cacheFile());
        CacheFile.write(
                file,
                Json.text(Json.copy(CacheFile.read(file)).put("version", 2)).replace("70000", "7000"));

        assertThat(launch("custom").contextWindow()).isEqualTo(70_000);
    }

    @Test
    void soIsOneWithAWrongFactOrThatCannotBeWritten() {
        bridge.provider("custom").pages.put("/models", LIST);
        launch("custom");
        bridge.folder.write(cacheFile(), bridge.folder.read(cacheFile()).replace("70000", "7000"));
        assertThat(launch("custom").contextWindow()).isEqualTo(70_000);

        Discovery homeless = new Discovery(
                new Upstream(Map.of()), bridge.folder.write("file", "").resolve("cache"), said::add);
        assertThat(homeless.informed(bridge.home().profiles().load("custom").model("m"), new Cancellation())
                        .contextWindow())
                .isEqualTo(70_000);
    }

    @ParameterizedTest
    @CsvSource({"200, <html>", "200, {\"data\":7}", "200, {\"data\":[", "500, down", "401, no"})
    void aBrokenListIsIgnored(int status, String body) {
        bridge.provider("custom").routes.put("/models", Move.status(status, body));

        assertThat(launch("custom").hasKnownWindow()).isFalse();
    }

    @Test
    void aLaunchDoesNotWaitForAListThatTricklesButTheNextOneHasIt() {
        CompletableFuture<String> rest = new CompletableFuture<>();
        bridge.provider("custom")
                .routes
                .put(
                        "/models",
                        exchange ->
                                Move.status(200, json(rest.join()).toString()).write(exchange));

        assertThat(launch("custom").hasKnownWindow()).isFalse();
        rest.complete(LIST);

        until("the list is kept", () -> bridge.folder.files("cache").stream().anyMatch(file -> file.endsWith(".json")));
        assertThat(launch("custom").contextWindow()).isEqualTo(70_000);
    }

    @ParameterizedTest
    @CsvSource({"vllm, max_model_len", "custom, max_model_len", "custom, n_ctx", "lmstudio, context_length"})
    void aWindowInUseIsNeverCached(String name, String field) {
        Provider server = bridge.provider(name);
        server.pages.put("/models", "{data: [{id: 'm', " + field + ": 70000}]}");
        launch(name);
        server.pages.put("/models", "{data: [{id: 'm', " + field + ": 9000}]}");

        assertThat(launch(name).contextWindow()).isEqualTo(9_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            vllm | /none | {} | 65536
            ollama | /api/ps | {models: [{name: 'other', context_length: 1}, {name: 'coder:latest', context_length: 4096}]} | 4096
            ollama | /api/show | {parameters: 'num_ctx 16384', model_info: {'qwen.context_length': 999999}} | 16384
            llamacpp | /props | {default_generation_settings: {n_ctx: 8192}} | 8192
            lmstudio | /api/v1/models | {models: [{key: 'idle', loaded_instances: []}, {key: 'coder', max_context_length: 999999, loaded_instances: [{config: {context_length: 40000}}]}]} | 40000
            """)
    void aLocalServerTellsItsModelAndTheWindowInUse(String name, String path, String page, long window) {
        bridge.provider(name)
                .pages
                .putAll(Map.of(
                        "/models",
                        "{data: [{id: 'text-embedding'}, {id: 'coder', max_model_len: 65536}]}",
                        path,
                        page));

        Profile profile = discovery().withModel(withoutModel(name));
        Model model = discovery().withRunning(profile, profile.defaultModel()).model(profile.defaultModel());

        assertThat(model.id() + " " + model.contextWindow()).isEqualTo("coder " + window);
    }

    @Test
    void aRouterIsAskedAboutTheModelAndTellsItsEfforts() {
        Provider router = bridge.provider("llamacpp");
        router.pages.put("/models", "{data: [{id: 'm', status: {value: 'unloaded'}, context_length: 262144}]}");
        router.pages.put("/props", "{role: 'router', default_generation_settings: {n_ctx: 0}}");
        router.routes.put(
                "/props?model=m",
                Move.status(
                        200,
                        json("{default_generation_settings: {n_ctx: 40960}, chat_template_caps: {reasoning_effort_levels: ['low', 'high']}}")
                                .toString()));

        Model model = launch("llamacpp");

        assertThat(model.contextWindow()).isEqualTo(40_960);
        assertThat(model.efforts()).containsExactly("none", "low", "high");
    }

    @Test
    void aServerThatIsLoadingIsWaitedFor() {
        Provider server = bridge.provider("llamacpp");
        server.routes.put(
                "/models",
                exchange -> (server.fetched.size() < 4
                                ? Move.error(503, "Loading model")
                                : Move.status(200, json(LIST).toString()))
                        .write(exchange));

        assertThat(launch("llamacpp").contextWindow()).isEqualTo(70_000);
        assertThat(said).containsExactly("waiting for llamacpp to load its model (Ctrl-C stops)");
    }

    @Test
    void lmStudioLoadsOnDemandAndALoadedVariantIsLeftAlone() {
        Provider studio = bridge.provider("lmstudio");
        String list = "{models: [{key: 'base', variants: ['m'], loaded_instances: [%s]}]}";
        studio.pages.putAll(Map.of("/api/v1/models", list.formatted(""), "/api/v1/models/load", "{}"));
        studio.always(view -> {
            studio.pages.put("/api/v1/models", list.formatted("{id: 'second', config: {context_length: 40000}}"));
            return Move.say("");
        });

        assertThat(List.of(
                        launch("lmstudio").contextWindow(),
                        launch("lmstudio").profile().model("second").contextWindow()))
                .containsOnly(40_000L);
        assertThat(studio.seen)
                .singleElement()
                .matches(seen -> seen.body().get("max_tokens").asInt() == 1);
        assertThat(studio.fetched).doesNotContain("/api/v1/models/load");
    }

    @ParameterizedTest
    @CsvSource({
        "ollama, m:cloud, 200000",
        "ollama, m:120b-cloud, 200000",
        "ollama-cloud, m, 200000",
        "ollama, m, 128000"
    })
    void onlyAHostedOllamaModelHasTheWindowThatItWasTrainedFor(String name, String id, long window) {
        Provider ollama = bridge.provider(name);
        ollama.pages.putAll(Map.of(
                "/models",
                "{data: [{id: '" + id + "'}]}",
                "/api/show",
                "{model_info: {'glm.context_length': 200000, 'glm.vision.context_length': 7}}"));

        assertThat(discovery()
                        .informed(bridge.home().profiles().load(name).model(id), new Cancellation())
                        .contextWindow())
                .isEqualTo(window);
    }

    @ParameterizedTest
    @CsvSource({
        "a/b:nitro, 70000",
        "a/b:free, 9000",
        "a/b:free:online, 9000",
        "a/c:nitro, 128000",
        "anthropic/claude-sonnet-5.5:floor, 1000000"
    })
    void aSuffixDoesNotHideAModel(String id, long window) {
        bridge.provider("openrouter")
                .pages
                .put("/models", "{data: [{id: 'a/b', context_length: 70000}, {id: 'a/b:free', context_length: 9000}]}");

        assertThat(discovery()
                        .informed(bridge.home().profiles().load("openrouter").model(id), new Cancellation())
                        .contextWindow())
                .isEqualTo(window);
    }

    @Test
    void lmStudiosTrainedSizeIsNeverTakenForTheWindow() {
        Provider studio = bridge.provider("lmstudio");
        String list = "{models: [{key: 'm', max_context_length: 262144, loaded_instances: [%s]}]}";
        studio.pages.put("/api/v1/models", list.formatted(""));
        assertThat(launch("lmstudio").hasKnownWindow()).isFalse();

        studio.routes.put("/api/v1/models/load", exchange -> {
            studio.pages.put("/api/v1/models", list.formatted("{config: {context_length: 8192}}"));
            Move.status(200, "{\"status\":\"loaded\"}").write(exchange);
        });
        assertThat(launch("lmstudio").windowWarning()).contains("8192", "larger context length");
    }

    @Test
    void aWindowThatTheUserSetLoadsNothing() {
        Provider ollama = bridge.provider("ollama", "models.m.context_window = 50000");

        assertThat(launch("ollama").contextWindow()).isEqualTo(50_000);
        assertThat(ollama.seen).isEmpty();
    }

    @Test
    void onlyALocalServersFirstModelIsTakenUnasked() {
        Stream.of("vllm", "custom")
                .forEach(name -> bridge.provider(name).pages.put("/models", "{data: [{id: 'dear'}, {id: 'cheap'}]}"));

        assertThat(discovery().withModel(withoutModel("vllm")).defaultModel()).isEqualTo("dear");
        assertThatThrownBy(() -> discovery().withModel(withoutModel("custom"))).hasMessageContaining("lists 2");
    }

    @Test
    void aFailedLookUpMattersOnlyWithoutAModel() {
        bridge.provider("ollama");

        assertThat(launch("ollama").contextWindow()).isEqualTo(128_000);
        assertThatThrownBy(() -> discovery().withModel(withoutModel("ollama")))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("--model");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "glm-5.3:cloud | {}",
                "gpt-oss:120b-cloud | {}",
                "my-copy | {remote_host: 'https://ollama.invalid'}"
            })
    void aModelThatOllamaRunsInItsCloudIsNeverPickedUnasked(String id, String details) {
        Provider ollama = bridge.provider("ollama");
        ollama.pages.putAll(Map.of("/models", "{data: [{id: '" + id + "'}]}", "/api/show", details));
        assertThatThrownBy(() -> discovery().withModel(withoutModel("ollama")))
                .hasMessageContaining("only if you name them");
        assertThat(discovery()
                        .withModel(withoutModel("ollama").withDefaultModel(id))
                        .defaultModel())
                .isEqualTo(id);

        ollama.pages.putAll(
                Map.of("/models", "{data: [{id: 'glm-5.3:cloud'}, {id: 'soundcloud'}]}", "/api/show", "{}"));
        assertThat(discovery().withModel(withoutModel("ollama")).defaultModel()).isEqualTo("soundcloud");
    }
}
