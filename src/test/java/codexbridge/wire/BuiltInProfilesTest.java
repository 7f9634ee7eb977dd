package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.result;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.config.BuiltInProfiles;
import codexbridge.config.Profiles;
import codexbridge.provider.Profile;
import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.ResponsesDialect;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every model of every built-in profile is sent the requests that providers are known to refuse. */
class BuiltInProfilesTest {
    private static final String AWKWARD_TOOLS = """
            [{type: 'function', name: 'f', strict: true, parameters: {oneOf: [{properties: {a: {type: 'string'}}}], properties: {
              pair: {type: 'array', items: [{type: 'string'}]}, none: {enum: []}, self: {'$ref': '#'}, either: {type: 'string', anyOf: [{minLength: 1}]}}}}]""";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    static Stream<String> profiles() {
        return BuiltInProfiles.names().stream().filter(name -> !name.equals("demo"));
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void itsProviderRefusesNothing(String name) {
        Provider provider =
                bridge.provider(name).always(view -> view.endsInResult ? Move.say("{}") : Move.calling("f", "{}"));
        Api api = bridge.start(name).asCodex().with("authorization", "Bearer " + ResponsesDialect.LOGIN);
        List<String> models = bridge.providers("", name).shortNames();
        // These simulators have the rules of the default model only.
        for (String model : name.matches("xai|groq|mistral|qwen.*") ? models.subList(0, 1) : models) {
            for (String effort : List.of("default", "none", "minimal", "medium", "xhigh", "max")) {
                if (name.equals("azure") && !effort.equals("medium")) {
                    continue;
                }
                ObjectNode request = awkward(effort).put("model", model);
                Answer first = api.post(request);
                Answer second = api.post(
                        first.replayedAfter(request, developer("a notice")).put("tool_choice", "required"));
                assertThat(provider.refusals).as("%s at %s", model, effort).isEmpty();
                assertThat(List.of(first.at("/status"), second.at("/status"))).containsOnly("completed");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "deepseek, DEEPSEEK_API_KEY, https://api.deepseek.com/chat/completions",
        "openai, OPENAI_API_KEY, https://api.openai.com/v1/responses",
        "openai-chat, OPENAI_API_KEY, https://api.openai.com/v1/chat/completions",
        "chatgpt, '', https://chatgpt.com/backend-api/codex/responses",
        "anthropic, ANTHROPIC_API_KEY, https://api.anthropic.com/v1/messages",
        "gemini, GEMINI_API_KEY, https://generativelanguage.googleapis.com/v1beta/models",
        "openrouter, OPENROUTER_API_KEY, https://openrouter.ai/api/v1/chat/completions",
        "xai, XAI_API_KEY, https://api.x.ai/v1/chat/completions",
        "kimi, MOONSHOT_API_KEY, https://api.moonshot.ai/v1/chat/completions",
        "glm, ZAI_API_KEY, https://api.z.ai/api/paas/v4/chat/completions",
        "groq, GROQ_API_KEY, https://api.groq.com/openai/v1/chat/completions",
        "mistral, MISTRAL_API_KEY, https://api.mistral.ai/v1/chat/completions",
        "qwen, DASHSCOPE_API_KEY, https://dashscope-intl.aliyuncs.com/compatible-mode/v1/chat/completions",
        "minimax, MINIMAX_API_KEY, https://api.minimax.io/v1/chat/completions",
        "ollama, '', http://127.0.0.1:11434/v1/chat/completions",
        "ollama-cloud, OLLAMA_API_KEY, https://ollama.com/v1/chat/completions",
        "vllm, VLLM_API_KEY, http://127.0.0.1:8000/v1/chat/completions",
        "llamacpp, LLAMA_API_KEY, http://127.0.0.1:9931/v1/chat/completions",
        "lmstudio, LM_API_TOKEN, http://localhost:1234/v1/chat/completions"
    })
    void itHasItsProvidersAddressAndKeyVariable(String name, String variable, String url) {
        Profile profile = bridge.home().profiles().load(name);
        assertThat(profile.credentials().keyVariable()).isEqualTo(variable);
        assertThat(Endpoint.of(profile, url.replaceFirst(".*?(/chat/completions|/\\w+)$", "$1"))
                        .url())
                .isEqualTo(url);
    }

    @ParameterizedTest
    @CsvSource({
        "chat, /v1/, /chat/completions, /v1/chat/completions",
        "chat, /v1/chat/completions?x=1, /chat/completions, /v1/chat/completions?x=1",
        "anthropic, /anthropic, /messages, /anthropic/v1/messages",
        "anthropic, /v1/messages/, /messages, /v1/messages",
        "gemini, /v1beta/models/g:generateContent, /models/m:x, /v1beta/models/m:x",
        "responses, /v1/responses, /responses, /v1/responses",
        "azure, /, /responses, /openai/responses?api-version=2025-04-01-preview",
        "azure, /openai/responses?api-version=next, /responses, /openai/responses?api-version=next",
        "azure, /openai/v1/, /responses, /openai/v1/responses",
        "azure, /openai/deployments/d/chat/completions?api-version=2024-10-21, /responses, /openai/responses?api-version=2025-04-01-preview",
        "gemini, /v1/publishers/google, /models/m:x, /v1/publishers/google/models/m:x"
    })
    void aPastedUrlWorks(String wire, String pasted, String path, String expected) {
        Profile profile =
                Profiles.staged("p", object("{}").put("wire", wire).put("base_url", "http://127.0.0.1" + pasted));
        assertThat(Endpoint.of(profile, path).url()).isEqualTo("http://127.0.0.1" + expected);
    }

    @Test
    void theIndexNamesEveryProfileFile() {
        assertThat(new File("src/main/resources/codexbridge/config/profiles")
                        .list((folder, file) -> file.endsWith(".toml")))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(BuiltInProfiles.names().stream(), BuiltInProfiles.SEARCH_SERVICES.stream())
                                .map(name -> name + ".toml")
                                .toList());
    }

    private static ObjectNode awkward(String effort) {
        String id = "functions.f:" + "0".repeat(70);
        return request(
                        user("").set("content", picture("QUJD")),
                        call(id),
                        result(id, "").set("output", picture("QUJD")),
                        assistant("Seen."),
                        user("go"))
                .setAll(object(
                        "{instructions: 'Rules.', max_output_tokens: 1900, temperature: 0.3, top_p: 0.5, stop: ['END'], top_logprobs: 1, metadata: {},"
                                + " parallel_tool_calls: true, tool_choice: {type: 'function', name: 'f'}, reasoning: {effort: '"
                                + effort + "'}, prompt_cache_key: 'k',"
                                + " text: {format: {type: 'json_schema', name: 'n', schema: {type: 'object', properties: {n: {type: 'integer', minimum: 1}}}}}, tools: "
                                + AWKWARD_TOOLS + "}"));
    }
}
