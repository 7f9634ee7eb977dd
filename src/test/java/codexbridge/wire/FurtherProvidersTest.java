package codexbridge.wire;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.json.Json;
import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.ResponsesDialect;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The address, the key and the body that each provider's documents ask for. */
class FurtherProvidersTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    /** The real address is what the profile resolves to; the request goes to a simulator with the same path. */
    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            bedrock ¦ AWS_BEARER_TOKEN_BEDROCK AWS_REGION=eu-west-1 ¦ ~~ ¦ bedrock-runtime.eu-west-1.amazonaws.com/anthropic/v1/messages ¦ {model: 'global.anthropic.claude-sonnet-5-5', thinking: {block_binding: {prefix_mismatch_behavior: 'drop_block'}}}
            foundry ¦ ANTHROPIC_FOUNDRY_API_KEY ANTHROPIC_FOUNDRY_RESOURCE=x ¦ ~~ ¦ x.services.ai.azure.com/anthropic/v1/messages ¦ {model: 'claude-sonnet-5-5', output_config: {effort: 'high'}}
            vertex ¦ GOOGLE_CLOUD_PROJECT=p ¦ ~~ ¦ aiplatform.googleapis.com/v1beta1/projects/p/locations/global/publishers/google/models/gemini-3.8-flash:streamGenerateContent?alt=sse ¦ {generationConfig: {thinkingConfig: {thinkingLevel: 'high'}}}
            vertex ¦ ANTHROPIC_VERTEX_PROJECT_ID=p CLOUD_ML_REGION=eu ¦ claude-sonnet-5-5 ¦ aiplatform.eu.rep.googleapis.com/v1/projects/p/locations/eu/publishers/anthropic/models/claude-sonnet-5-5:streamRawPredict ¦ {anthropic_version: 'vertex-2023-10-16', stream: true}
            vertex ¦ GOOGLE_CLOUD_PROJECT=p GOOGLE_CLOUD_LOCATION=us-east5 ¦ claude-haiku-4-5@20251001 ¦ us-east5-aiplatform.googleapis.com/v1/projects/p/locations/us-east5/publishers/anthropic/models/claude-haiku-4-5@20251001:streamRawPredict ¦ {thinking: {type: 'enabled'}}
            vertex ¦ ANTHROPIC_VERTEX_PROJECT_ID=a CLOUD_ML_REGION=eu GOOGLE_CLOUD_PROJECT=g GOOGLE_CLOUD_LOCATION=us ¦ ~~ ¦ aiplatform.us.rep.googleapis.com/v1beta1/projects/g/locations/us/publishers/google/models/gemini-3.8-flash:streamGenerateContent?alt=sse ¦ {}
            vertex ¦ ANTHROPIC_VERTEX_PROJECT_ID=a CLOUD_ML_REGION=eu GOOGLE_CLOUD_PROJECT=g GOOGLE_CLOUD_LOCATION=us ¦ claude-opus-5-5 ¦ aiplatform.eu.rep.googleapis.com/v1/projects/a/locations/eu/publishers/anthropic/models/claude-opus-5-5:streamRawPredict ¦ {}
            together ¦ TOGETHER_API_KEY ¦ ~~ ¦ api.together.ai/v1/chat/completions ¦ {reasoning_effort: 'high'}
            glm-coding ¦ ZAI_API_KEY ¦ ~~ ¦ api.z.ai/api/coding/paas/v4/chat/completions ¦ {model: 'glm-5.4', tool_stream: true, thinking: {clear_thinking: false}}
            glm ¦ ZAI_API_KEY ¦ ~~ ¦ api.z.ai/api/paas/v4/chat/completions ¦ {model: 'glm-5.3', tool_stream: true}
            together ¦ TOGETHER_API_KEY ¦ ~~ ¦ api.together.ai/v1/chat/completions ¦ {model: 'moonshotai/Kimi-K3', max_tokens: 65536, reasoning: {enabled: true}}
            fireworks ¦ FIREWORKS_API_KEY ¦ ~~ ¦ api.fireworks.ai/inference/v1/chat/completions ¦ {model: 'accounts/fireworks/models/kimi-k3', reasoning_effort: 'high'}
            cerebras ¦ CEREBRAS_API_KEY ¦ ~~ ¦ api.cerebras.ai/v1/chat/completions ¦ {model: 'gpt-oss-120b', max_tokens: 16384}
            nvidia ¦ NVIDIA_API_KEY ¦ ~~ ¦ integrate.api.nvidia.com/v1/chat/completions ¦ {model: 'moonshotai/kimi-k3.1-pro', max_tokens: 65536}
            huggingface ¦ HF_TOKEN ¦ ~~ ¦ router.huggingface.co/v1/chat/completions ¦ {model: 'moonshotai/Kimi-K3'}
            siliconflow ¦ SILICONFLOW_API_KEY ¦ ~~ ¦ api.siliconflow.com/v1/chat/completions ¦ {model: 'deepseek-ai/DeepSeek-V4-Flash'}
            opencode ¦ OPENCODE_API_KEY ¦ ~~ ¦ opencode.ai/inference/go/openai/v1/chat/completions ¦ {model: 'glm-5.4'}
            mistral ¦ MISTRAL_API_KEY ¦ ~~ ¦ api.mistral.ai/v1/chat/completions ¦ {prompt_cache_key: 'k'}
            openrouter ¦ OPENROUTER_API_KEY ¦ anthropic/claude-new ¦ openrouter.ai/api/v1/chat/completions ¦ {max_tokens: 64000}
            """)
    void itSendsThePathTheKeyAndTheBody(String name, String variables, String model, String url, String fields) {
        Stream.of(variables.split(" "))
                .map(pair -> (pair + "=" + Provider.KEY).split("=", -1))
                .forEach(pair -> bridge.environment.put(pair[0], pair[1]));
        String real = bridge.home().profiles().load(name).model(model).profile().baseUrl();
        String host = URI.create(real).getHost();
        Provider provider = bridge.provider(name);
        bridge.folder.write(
                "profiles/" + name + ".toml",
                "extends = '" + name + "'\nbase_url = '" + real.replace("https://" + host, provider.url()) + "'\n"
                        + (name.equals("vertex") ? "api_key_command = ['printenv', 'TEST_KEY']" : ""));

        Answer answer = bridge.start(name)
                .post(requestWith("{reasoning: {effort: 'high'}, prompt_cache_key: 'k'}")
                        .put("model", model));

        assertThat(answer.text()).as(answer.body()).isEqualTo("ok");
        assertThat(provider.seen).singleElement().satisfies(seen -> {
            assertThat(host + seen.target()).isEqualTo(url);
            assertThat(seen.header("authorization") + seen.header("x-api-key")).endsWith(Provider.KEY);
            assertThat(Json.merge(seen.body().deepCopy(), json(fields))).isEqualTo(seen.body());
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"fireworks", "together", "huggingface"})
    void aLongAnswerIsNotCutByAHostsDefaultLimit(String name) {
        bridge.provider(name).always(view -> Move.say("long ".repeat(3000)));

        assertThat(bridge.start(name)
                        .asCodex()
                        .post(request().put("model", "any/model"))
                        .at("/status"))
                .isEqualTo("completed");
    }

    @ParameterizedTest
    @CsvSource({
        "nvidia, at a limit of its own. Set max_output_tokens",
        "deepseek, Raise max_output_tokens",
        "openai, at a limit of its own. Set max_output_tokens"
    })
    void codexsUserIsToldWhichLimitCutAnAnswer(String name, String advice) {
        bridge.provider(name)
                .always(view -> Move.stream(
                        name.equals("openai")
                                ? sse(
                                        "{type: 'response.incomplete', response: {incomplete_details: {reason: 'max_output_tokens'}}}")
                                : choices("{delta: {content: 'Half'}, finish_reason: 'length'}")));
        Api api = bridge.start(name);

        Answer answer = api.asCodex().post(request().put("model", "other"));

        assertThat(answer.at("/status")).isEqualTo("incomplete");
        assertThat(answer.notices()).singleElement().asString().contains(advice, "[models.\"other\"]");
        assertThat(api.post(request().put("model", "other")).notices()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "'', anthropic, https://opencode.ai/inference/go/anthropic",
        "'', gemini, https://opencode.ai/inference/go/google/v1beta",
        "http://proxy.invalid/go/openai/v1/, anthropic, http://proxy.invalid/go/anthropic",
        "http://proxy.invalid/own, anthropic, http://proxy.invalid/own"
    })
    void anotherWireHasItsOwnAddressButNeverOnAHostThatTheUserReplaced(String baseUrl, String wire, String expected) {
        for (String key : List.of("wire", "models.m.wire")) {
            bridge.folder.write(
                    "profiles/mine.toml",
                    "extends = 'opencode'\n" + key + " = '" + wire + "'\n"
                            + (baseUrl.isEmpty() ? "" : "base_url = '" + baseUrl + "'"));

            assertThat(bridge.home()
                            .profiles()
                            .load("mine")
                            .model("m")
                            .profile()
                            .baseUrl())
                    .isEqualTo(expected);
        }
    }

    @Test
    void kimiGetsBothDescriptionsOfAReferenceOnOneSide() {
        Provider kimi = bridge.provider("kimi");

        bridge.start("kimi")
                .post(
                        requestWith(
                                "{tools: [{type: 'function', name: 'f', parameters: {'$defs': {Id: {type: 'string', title: 'T', description: 'An id.'}},"
                                        + " properties: {a: {'$ref': '#/$defs/Id', title: 'A', description: 'The owner.'}, b: {'$ref': '#/$defs/Id'}}}}]}"));

        assertThat(kimi.refusals).isEmpty();
        assertThat(each(kimi.last().at("/tools/0/function/parameters/properties"), "/description"))
                .containsExactly("The owner.\nAn id.", "An id.");
    }

    @Test
    void oneVertexConversationGoesFromGeminiToClaudeAndBack() {
        Provider vertex = bridge.provider("vertex").always(view -> Move.calling("f", "{}"));
        Api api = bridge.start("vertex");
        ObjectNode request = request();

        for (String model : List.of("gemini-3.8-flash", "claude-sonnet-5-5", "claude-sonnet-5-5", "gemini-3.8-flash")) {
            request = api.post(request.put("model", model)).replayedAfter(request);
        }

        assertThat(vertex.refusals).isEmpty();
        assertThat(vertex.lastView().results).hasSize(3);
    }

    @ParameterizedTest
    @CsvSource({"xai, x-grok-conv-id", "opencode, x-opencode-session", "fireworks, x-session-affinity"})
    void aConversationHasAHeaderOfItsOwn(String name, String header) {
        Provider provider = bridge.provider(name);
        Api api = bridge.start(name);

        api.asCodex().post(request());
        api.asCodex().post(request(user("after a compaction")));
        api.with("originator", "codex_exec", "thread-id", "thread-2").post(request());
        api.post(request(user("one")));
        api.post(request(user("one"), assistant("a"), user("b")));
        api.post(request(user("two")));

        List<String> names =
                provider.seen.stream().map(seen -> seen.header(header)).toList();
        assertThat(names).doesNotContain("").map(names::indexOf).containsExactly(0, 0, 2, 3, 3, 5);
    }

    @Test
    void aBearerTokenComesWithoutTheSubscriptionsBeta() {
        Provider provider = bridge.provider("anthropic", "auth = 'bearer'");

        bridge.start("anthropic").post(request().put("model", "claude-opus-5"));

        assertThat(Stream.of("authorization", "x-api-key", "anthropic-beta").map(provider.seen.get(0)::header))
                .containsExactly("Bearer " + Provider.KEY, "", "");
    }

    @Test
    void mistralsSignatureGoesBack() {
        Provider mistral = bridge.provider("mistral")
                .then(
                        Move.stream(
                                choices(
                                        "{delta: {content: [{type: 'thinking', thinking: [{type: 'text', text: 'Hm.'}], signature: 's1'}, {type: 'text', text: 'Hi'}]}, finish_reason: 'stop'}")));
        Api api = bridge.start("mistral");

        api.post(api.post(request()).replayedAfter(request(), user("more")));

        assertThat(mistral.last().at("/messages/1/content/0/signature").asText())
                .isEqualTo("s1");
    }

    @ParameterizedTest
    @CsvSource({"minimax, ha|ha ha|ha ha!, ha ha!", "minimax, one| two, one two", "openrouter, ha|ha, haha"})
    void onlyMiniMaxsThinkingMayComeAsSnapshots(String name, String pieces, String thought) {
        bridge.provider(name)
                .then(Move.stream(choices(Stream.concat(
                                Stream.of(pieces.split("\\|"))
                                        .map(text ->
                                                "{delta: {reasoning_details: [{type: 'reasoning.text', index: 0, text: '"
                                                        + text + "'}]}}"),
                                Stream.of("{delta: {content: 'ok'}, finish_reason: 'stop'}"))
                        .toArray(String[]::new))));

        assertThat(bridge.start(name).post(request()).thinking()).isEqualTo(thought);
    }

    @Test
    void chatGptGetsCodexsOwnAgentAndVersion() {
        Provider chatgpt = bridge.provider("chatgpt");

        bridge.start("chatgpt")
                .with("authorization", "Bearer " + ResponsesDialect.LOGIN, "user-agent", "codex_exec/1", "version", "1")
                .post(request());

        assertThat(Stream.of("user-agent", "version").map(chatgpt.seen.get(0)::header))
                .containsExactly("codex_exec/1", "1");
    }
}
