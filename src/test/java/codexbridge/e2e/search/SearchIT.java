package codexbridge.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.SearchService;
import codexbridge.testing.View;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SearchIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private Provider service(String name) {
        return machine.provider(name, "", new Provider(new SearchService(name)));
    }

    /** A Responses provider has the tool under Codex's own name. */
    private static Move browse(View view) {
        String tool = view.tools.stream()
                .filter(name -> name.matches("(web\\W?_*)?run"))
                .findFirst()
                .orElse("web__run");
        return switch (view.results.size()) {
            case 0 -> Move.calling(tool, "{search_query: [{q: 'java 27'}]}");
            case 1 -> Move.calling(tool, "{open: [{ref_id: '" + SearchService.URL + "'}]}");
            default -> Move.say("Done.");
        };
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini", "azure"})
    void aSearchAndAPageReachTheModelAndStayAsTheyAreAfterAResume(String name) {
        Provider tavily = service("tavily");
        Provider provider = machine.provider(name).always(SearchIT::browse);

        String said = machine.bridge(name + " --search=tavily exec", "my private words")
                .succeeded()
                .err();

        assertThat(tavily.seen)
                .as("Codex's standalone search mode, which it calls unfinished, has changed or gone: " + said)
                .hasSize(2);
        assertThat(provider.lastView().results)
                .satisfiesExactly(
                        result -> assertThat(result).contains(SearchService.SNIPPET, SearchService.URL),
                        result -> assertThat(result).contains("--frob"));
        assertThat(provider.last().get("tools").toString())
                .contains("search_query", "recency")
                .doesNotContain("screenshot", "image_query", "turn2search5");
        assertThat(said)
                .contains("web: pages 1, searches 1", "--search=tavily -- resume")
                .doesNotContain("nder-development", "nstable");

        machine.bridge(name + " --search=tavily exec resume --last", "Again").succeeded();

        assertThat(provider.last().get("tools"))
                .isEqualTo(provider.seen.get(2).body().get("tools"));
        assertThat(provider.prompt(3).stream().skip(1))
                .startsWith(provider.prompt(2).stream().skip(1).toArray(JsonNode[]::new));
        assertThat(tavily.seen)
                .hasSize(2)
                .noneMatch(seen -> seen.body().toString().contains("private"));
    }

    @Test
    void openAisOwnGptSearchesFromItsScripts() {
        service("tavily");
        Provider openai = machine.provider("openai")
                .then(Move.calling(
                        "exec", "{input: 'text(await tools.web__run({search_query: [{q: \"java 27\"}]}))'}"));
        machine.bridge("openai --search=tavily exec", "Look").succeeded();
        assertThat(openai.lastView().lastResult()).contains(SearchService.SNIPPET);
    }

    @Test
    void theBareFlagUsesTheProvidersOwnServiceAndWithoutAFlagThereIsNoTool() {
        Provider deepseek = machine.provider("deepseek").always(SearchIT::browse);
        deepseek.pages.putAll(Map.of(
                "/v1/tools/search",
                "{results: [{url: 'https://own.example.com'}]}",
                "/v1/tools/fetch",
                "{content: 'Text'}"));

        machine.bridge("deepseek --search -- exec Go").succeeded();
        assertThat(deepseek.lastView().results.get(0)).contains("own.example.com");

        machine.bridge("deepseek exec Go").succeeded();
        assertThat(deepseek.lastView().tools).doesNotContain("web__run");
    }

    @Test
    void theServicesKeyIsHiddenAndOnlyWhatItCanDoIsOffered() {
        Provider brave = service("brave");
        machine.home.write(
                ".config/codex-bridge/profiles/brave.toml", "extends = 'brave'\nbase_url = '" + brave.url() + "'");
        machine.environment.put("BRAVE_API_KEY", "brave-key-0123456789");
        machine.home.write(".config/codex-bridge/config.toml", "search = 'brave'");
        Provider deepseek = machine.provider("deepseek")
                .then(Move.calls(Move.shell("env")), Move.calling("web__run", "{search_query: [{q: 'x'}]}"));

        assertThat(machine.bridge("deepseek exec Go").succeeded().err()).contains("web: failed 1, searches 1");

        assertThat(deepseek.lastView().results.toString())
                .contains("PATH=", "The search failed.", "brave: HTTP 401")
                .doesNotContain("brave-key");
        assertThat(deepseek.last().get("tools").toString()).contains("recency").doesNotContain("ref_id", "\"domains\"");
    }

    @ParameterizedTest
    @CsvSource({"--search, mistral has no web search", "--search=exa, EXA_API_KEY", "--search=tavilly, Did you mean"})
    void withNoUsableServiceNothingStarts(String flag, String words) {
        Provider mistral = machine.provider("mistral");

        Machine.Outcome outcome = machine.inProcess("mistral " + flag + " exec Go");

        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).contains(words, "tavily, exa, brave", "SearXNG", "deepseek");
        assertThat(mistral.seen).isEmpty();
    }

    @Test
    void doctorChecksItAndAnExportedProfileHasIt() {
        Provider searxng = new Provider(new SearchService("searxng"));
        machine.onClose(searxng::close);
        Provider deepseek =
                machine.provider("deepseek").always(view -> view.tools.isEmpty() ? Move.say("ok") : browse(view));
        String flag = "--search=" + searxng.url();

        assertThat(machine.inProcess("doctor deepseek --only search " + flag)
                        .succeeded()
                        .out())
                .contains("searxng gave 1 results");
        assertThat(machine.inProcess("profile export deepseek " + flag)
                        .succeeded()
                        .out())
                .contains("serve --provider deepseek " + flag);
        machine.run(
                        "codex",
                        "-p",
                        "codex-bridge-deepseek",
                        "-c",
                        "model_providers.codex-bridge.base_url="
                                + machine.serve("deepseek " + flag).api().baseUrl(),
                        "exec",
                        "Go")
                .succeeded();
        assertThat(deepseek.lastView().results.get(0)).contains(SearchService.URL);

        searxng.always(view -> Move.error(403, "Forbidden"));
        assertThat(machine.inProcess("doctor deepseek --only search " + flag).status())
                .isOne();
    }
}
