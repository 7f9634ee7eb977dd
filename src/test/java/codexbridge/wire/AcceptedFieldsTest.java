package codexbridge.wire;

import static codexbridge.testing.Vocabulary.codexRequest;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Every field that we send for Codex has been in a request that the live service accepted, or has a source below. */
class AcceptedFieldsTest {
    /** Below these, the names are the tool's or the schema's own. */
    private static final Pattern FREE = Pattern.compile(
            ".*\\.(parameters|parametersJsonSchema|input_schema|schema|responseJsonSchema|args|response|input)");

    /** By profile: fields that no recorded request happens to have, with all below them, and what allows them. */
    private static final Map<String, Map<String, String>> ALLOWED = Map.of(
            "anthropic",
                    Map.of(
                            "thinking.block_binding",
                            "Anthropic's page on preserved thinking, and @anthropic-ai/sdk 1.23.0"),
            "deepseek", Map.of("messages[].content[].image_url", "DeepSeek's documentation, for deepseek-flash"),
            "glm",
                    Map.of(
                            "max_tokens response_format tools tool_choice messages[].tool_calls messages[].tool_call_id",
                            "Z.ai's API reference; no recording has a tool",
                            "tool_stream",
                            "Z.ai's API reference"),
            "groq", Map.of("max_completion_tokens messages[].reasoning", "The request types of groq-sdk 1.6.0"),
            "llamacpp",
                    Map.of(
                            "parallel_tool_calls reasoning_effort",
                            "Read in tools/server/server-common.cpp of llama.cpp 0.9.0"),
            "ollama",
                    Map.of(
                            "tools messages[].tool_calls messages[].tool_call_id messages[].reasoning stream_options messages[].content[].type",
                                    "Accepted by ollama-cloud, which is the same server",
                            "reasoning_effort messages[].content[].image_url response_format.json_schema.strict",
                                    "Ollama's page on OpenAI compatibility; its server ignores fields that it does not know"),
            "ollama-cloud",
                    Map.of(
                            "reasoning_effort",
                            "Ollama's page on OpenAI compatibility",
                            "response_format.json_schema",
                            "Accepted by a local Ollama"),
            "openai-chat", Map.of("messages[].content[].image_url.detail", "The request types of openai 7.74.1"),
            "openrouter", Map.of("messages[].reasoning", "The request types of @openrouter/sdk 1.3.19"));

    @RegisterExtension
    final Bridge bridge = new Bridge();

    @Test
    void nothingUnprovenIsSent() throws IOException {
        assumeTrue(!LiveExchangesTest.FOLDER.isEmpty(), "CODEX_BRIDGE_LIVE names no recordings");
        JsonNode accepted = parse(Files.readString(Path.of(LiveExchangesTest.FOLDER, "accepted-fields.json")));
        Map<String, Set<String>> unproven = new TreeMap<>();
        Map<String, Set<String>> allowed = new TreeMap<>();
        for (Map.Entry<String, JsonNode> profile : accepted.properties()) {
            Set<String> proven =
                    profile.getValue().valueStream().map(JsonNode::asText).collect(Collectors.toSet());
            Set<String> fields = new TreeSet<>();
            requestsOf(profile.getKey()).forEach(body -> collect(body, "", proven, fields));
            unproven.put(profile.getKey(), fields);
            allowed.put(
                    profile.getKey(),
                    new TreeSet<>(ALLOWED.getOrDefault(profile.getKey(), Map.of()).keySet().stream()
                            .flatMap(names -> Stream.of(names.split(" ")))
                            .toList()));
        }
        assertThat(unproven).isNotEmpty().isEqualTo(allowed);
    }

    /** A tool loop with a picture and a late note, and then a title's request, on every model and at three efforts. */
    private List<JsonNode> requestsOf(String name) {
        Provider provider = bridge.provider(name)
                .always(view -> view.results.isEmpty() && !view.tools.isEmpty()
                        ? new Move.Say("Hm.", "Looking.", List.of(Move.shell("ls")))
                        : Move.say("ok"));
        Api codex = bridge.start(name).asCodex();
        for (String model : bridge.providers("", name).shortNames()) {
            for (String effort : List.of("default", "none", "high")) {
                ObjectNode request = codexRequest(
                                developer("Rules."), user("go"), user("").set("content", picture("QUJD")))
                        .put("model", model)
                        .setAll(object(
                                "{store: false, tool_choice: 'auto', parallel_tool_calls: true, prompt_cache_key: 'k', include: ['reasoning.encrypted_content'],"
                                        + " reasoning: {summary: 'auto', effort: '" + effort + "'}}"));
                codex.post(codex.post(request).replayedAfter(request, developer("A notice."), user("more")));
                codex.post(
                        request.setAll(
                                object(
                                        "{tools: [], text: {format: {type: 'json_schema', name: 'n', strict: true, schema: {type: 'object'}}}}")));
            }
        }
        assertThat(provider.views).isNotEmpty();
        return provider.seen.stream().map(Provider.Seen::body).toList();
    }

    private static void collect(JsonNode value, String path, Set<String> proven, Set<String> unproven) {
        if (value.isArray()) {
            value.forEach(element -> collect(element, path + "[]", proven, unproven));
        }
        for (Map.Entry<String, JsonNode> field : value.properties()) {
            String inner = (path.isEmpty() ? "" : path + ".") + field.getKey();
            if (!proven.contains(inner)) {
                unproven.add(inner);
            } else if (!FREE.matcher(inner).matches()
                    || proven.stream().anyMatch(known -> known.startsWith(inner + "."))) {
                collect(field.getValue(), inner, proven, unproven);
            }
        }
    }
}
