package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.request;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Under {@code run}, a GPT name of Codex's own goes to the launch's model if the provider does not have it. */
class GptNamesTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Api launch(String name, String standIn) {
        bridge.overrides = new LaunchOverrides(standIn, false);
        return bridge.start(name).asCodex();
    }

    @ParameterizedTest
    @CsvSource({
        "gpt-5.5, m",
        "codex-auto-review, m",
        "o4-mini, m",
        "gpt-mine, gpt-mine",
        "gpt-routed, other",
        "custom/gpt-5.5, gpt-5.5",
        "llama, llama",
        "o4x, o4x"
    })
    void onlyANameThatNothingForesawIsReplaced(String asked, String served) {
        Provider provider = bridge.provider("custom", "[models.gpt-mine]");
        provider.pages.put("/models", "{data: [{id: 'm'}]}");
        bridge.asksForLists = true;
        bridge.folder.write("config.toml", "routes.'gpt-r*' = 'custom/other'");

        launch("custom", "m").post(request().put("model", asked));

        assertThat(provider.views).map(view -> view.model).containsExactly(served);
    }

    @Test
    void aListedOneIsServed() {
        Provider provider = bridge.provider("custom");
        provider.pages.put("/models", "{data: [{id: 'gpt-5.5'}]}");
        bridge.asksForLists = true;

        launch("custom", "m").post(request().put("model", "gpt-5.5"));

        assertThat(provider.lastView().model).isEqualTo("gpt-5.5");
    }

    @Test
    void aProviderThatMayHaveItIsAskedOnce() {
        Provider azure = bridge.provider("azure")
                .always(view -> view.model.equals("m")
                        ? Move.say("ok")
                        : Move.status(404, "{\"error\":{\"code\":\"DeploymentNotFound\",\"message\":\"No.\"}}"));
        Api api = launch("azure", "m");

        assertThat(api.post(request().put("model", "gpt-5.5")).text()).isEqualTo("ok");
        api.post(request().put("model", "gpt-5.5"));

        assertThat(azure.views).map(view -> view.model).containsExactly("gpt-5.5", "m", "m");
        bridge.awaitLog("gpt-name-replaced");
    }

    @Test
    void anEditorsCodexIsKnownByItsMetadataAndUnderRunAnyCallerIs() {
        bridge.provider("custom").always(view -> Move.error(429, "Slow down"));
        Api editor = bridge.start("custom").with("originator", "zed");

        assertThat(editor.post(request()).status()).isEqualTo(429);
        assertThat(editor.with("x-codex-turn-metadata", "{}").post(request()).types())
                .endsWith("failed");
        bridge.overrides = new LaunchOverrides("m", true);
        assertThat(bridge.start("custom")
                        .with("originator", "zed")
                        .post(request())
                        .types())
                .endsWith("failed");
    }

    @Test
    void serveReplacesNothing() {
        bridge.provider("custom").always(view -> Move.error(404, "The model `gpt-5.5` does not exist"));

        assertThat(bridge.start("custom")
                        .asCodex()
                        .post(request().put("model", "gpt-5.5"))
                        .at("/error/message"))
                .contains("does not exist", "codex-bridge models");
    }
}
