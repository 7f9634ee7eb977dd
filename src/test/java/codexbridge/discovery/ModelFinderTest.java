package codexbridge.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.files.UserError;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.testing.Bridge;
import codexbridge.testing.Provider;
import codexbridge.upstream.Upstream;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFinderTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final ModelFinder finder = new ModelFinder(new Upstream(Map.of()));

    private Profile at(String name, Provider server) {
        bridge.folder.write(
                "profiles/" + name + ".toml", "extends = '" + name + "'\nbase_url = '" + server.url() + "/v1'");
        return bridge.home().profiles().load(name);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "vllm | /none | {} | 65536",
                "ollama | /api/ps | {models: [{name: 'other', context_length: 1}, {name: 'coder:latest', context_length: 4096}]} | 4096",
                "ollama | /api/show | {parameters: 'num_ctx 16384', model_info: {'qwen.context_length': 999999}} | 16384",
                "llamacpp | /props | {default_generation_settings: {n_ctx: 8192}} | 8192",
                "lmstudio | /api/v1/models | {models: [{key: 'coder', max_context_length: 999999, loaded_instances: [{config: {context_length: 40000}}]}]} | 40000"
            })
    void aLocalServerTellsItsModelAndTheWindowInUse(String name, String path, String page, long window) {
        Provider server = bridge.provider(name);
        server.pages.putAll(Map.of(
                "/v1/models", "{data: [{id: 'text-embedding'}, {id: 'coder', max_model_len: 65536}]}", path, page));
        Profile profile = finder.withModel(at(name, server));
        Model model = finder.withWindow(profile, profile.defaultModel()).model(profile.defaultModel());
        assertThat(model.id()).isEqualTo("coder");
        assertThat(model.contextWindow()).isEqualTo(window);
        assertThat(model.windowWarning() != null).isEqualTo(window < 32_000);
    }

    @Test
    void onlyALocalServersFirstModelIsTakenUnasked() {
        Provider server = bridge.provider("custom");
        server.pages.put("/v1/models", "{data: [{id: 'dear'}, {id: 'cheap'}]}");
        assertThat(finder.withModel(at("vllm", server)).defaultModel()).isEqualTo("dear");
        assertThatThrownBy(() -> finder.withModel(at("custom", server))).hasMessageEndingWith("or set MODEL.");
    }

    @Test
    void aFailedLookUpMattersOnlyWithoutAModel() {
        Profile profile = at("ollama", bridge.provider("ollama"));
        assertThat(finder.withWindow(profile, "known").model("known").contextWindow())
                .isEqualTo(128_000);
        assertThatThrownBy(() -> finder.withModel(profile))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("--model");
    }
}
