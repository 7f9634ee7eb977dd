package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.request;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.LocalResponsesDialect;
import codexbridge.testing.Machine;
import codexbridge.testing.ManyTools;
import codexbridge.testing.Move;
import codexbridge.testing.PromptCache;
import codexbridge.testing.Provider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a launch starts with, and what it spends on tools. */
class DefaultsIT {
    @RegisterExtension
    final Machine machine = new Machine();

    @ParameterizedTest
    @CsvSource({
        "deepseek, '', '', deepseek-flash high",
        "deepseek/deepseek-v4-pro, '', '', deepseek-v4-pro high",
        "deepseek --effort none, '', '', deepseek-flash off",
        "deepseek, disabled, '', deepseek-flash off",
        "deepseek, '', 'models.\"*\".default_effort = \"none\"', deepseek-flash off"
    })
    void deepSeekThinksUnlessItIsToldNotTo(String words, String variable, String settings, String sent) {
        Provider deepseek = machine.provider("deepseek", settings);
        machine.environment.put("DEEPSEEK_THINKING", variable);
        machine.bridge(words + " exec", "Hello").succeeded();
        assertThat(deepseek.lastView().model + " "
                        + (deepseek.lastView().thinking
                                ? deepseek.last().get("reasoning_effort").asText()
                                : "off"))
                .isEqualTo(sent);
    }

    @Test
    void aClientOfServeThatNamesNoEffortGetsNoThinking() {
        Provider deepseek = machine.provider("deepseek");
        machine.serve("--provider deepseek").api().post(request());
        assertThat(deepseek.lastView().thinking).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"anthropic", "deepseek"})
    void toolsThatAreLookedUpLeaveTheListAndTheCacheAsTheyAre(String name) {
        Provider provider =
                machine.provider(name, "models.'*'.tool_search = true").always(ManyTools::reply);
        PromptCache cache = provider.caching(System::currentTimeMillis);
        machine.home.write(".codex/config.toml", ManyTools.CODEX_CONFIG);
        Machine.Outcome outcome = machine.bridge(name + " exec", "Use three").succeeded();
        assertThat(outcome.out()).isEqualTo("Used three.\n");
        assertThat(outcome.err()).doesNotContain("MCP tools took", "mended", "paid for again");
        assertThat(provider.seen)
                .hasSize(7)
                .extracting(seen -> seen.body().get("tools"))
                .containsOnly(provider.last().get("tools"));
        assertThat(provider.lastView().tools.toString())
                .contains("apply_patch", "request_user_input", "goal")
                .doesNotContain("ledger");
        for (int i = 1; i < cache.counts.size(); i++) {
            assertThat(cache.counts.get(i).read())
                    .isGreaterThan(cache.counts.get(i - 1).input() - 64);
        }
    }

    @Test
    void aCallToAToolThatIsNotLoadedGetsAHintToSearch() {
        Provider provider = machine.provider("deepseek", "models.'*'.tool_search = true")
                .then(Move.calling("mcp__books__ledger1", "{text: 'entry'}"));
        machine.home.write(".codex/config.toml", ManyTools.CODEX_CONFIG);
        machine.bridge("deepseek exec", "Use one").succeeded();
        assertThat(provider.lastView().lastResult()).contains("Find it with tool_search");
        assertThat(provider.last().get("messages").findValuesAsText("name")).containsExactly("call_listed_tool");
    }

    @Test
    void theSummaryNamesTheSettingWhenMcpToolsAreDear() {
        machine.provider("deepseek").always(ManyTools::reply);
        machine.home.write(".codex/config.toml", ManyTools.CODEX_CONFIG);
        assertThat(machine.bridge("deepseek exec", "Use three").succeeded().err())
                .contains("MCP tools took about", "tool_search = true");
    }

    @Test
    void codexsOwnWindowServesAModelWhoseWindowIsUnknown() {
        machine.provider("custom");
        machine.provider("deepseek");
        machine.home.write(".codex/config.toml", "model_context_window = 48000\n" + Host.CODEX_CONFIG);
        assertThat(machine.bridge("custom exec", "Hello").succeeded().err())
                .contains("taken from Codex's config: 48,000", "under 64,000");
        assertThat(machine.bridge("deepseek exec", "Hello").succeeded().err())
                .doesNotContain("Codex's config", "under 64,000");
    }

    @ParameterizedTest
    @CsvSource({"llamacpp, Ministral-3", "ollama, qwen3.5"})
    void aLocalResponsesServerCanPatch(String name, String model) {
        Provider server = machine.provider(
                        name, "wire = 'responses'\n", new Provider(new LocalResponsesDialect(name.equals("llamacpp"))))
                .then(Move.calls(Move.patch("greeting.txt", "hello", "bye")));
        machine.bridge(name + "/" + model + " exec -s " + Host.WRITING, "Change it")
                .succeeded();
        assertThat(machine.home.read("project/greeting.txt")).isEqualTo("bye\n");
        assertThat(server.views.get(0).tools).hasSizeGreaterThanOrEqualTo(12).contains("apply_patch");
        assertThat(server.seen)
                .filteredOn(seen -> seen.target().endsWith("/responses"))
                .hasSize(2);
    }
}
