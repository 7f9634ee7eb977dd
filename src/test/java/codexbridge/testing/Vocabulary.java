package codexbridge.testing;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The words that tests build requests and replies from. JSON may use single quotes and bare names. */
public final class Vocabulary {
    private static final ObjectMapper LENIENT = JsonMapper.builder()
            .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES, JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES)
            .build();
    private static final ObjectMapper STRICT = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxStringLength(100 << 20).build())
            .build());

    /** The shapes of Codex's own tools, and of an MCP server's. */
    private static final String CODEX_TOOLS = """
            [{type: 'function', name: 'exec_command', parameters: {type: 'object', required: ['cmd'], additionalProperties: false, properties: {
               cmd: {type: 'string'}, workdir: {type: 'string'}, justification: {type: 'string'}, tty: {type: 'boolean'}, login: {type: 'boolean'}, yield_time_ms: {type: 'number'},
               prefix_rule: {type: 'array', items: {type: 'string'}}, sandbox_permissions: {type: 'string', enum: ['use_default', 'require_escalated']}}}},
             {type: 'function', name: 'write_stdin', parameters: {type: 'object', required: ['session_id'], properties: {session_id: {type: 'number'}, chars: {type: 'string'}}}},
             {type: 'custom', name: 'apply_patch'},
             {type: 'namespace', name: 'mcp__db', tools: [{type: 'function', name: 'status'}, {type: 'function', name: 'find_row', parameters: {type: 'object',
               '$defs': {Range: {type: 'object', properties: {from: {type: 'integer'}, next: {'$ref': '#/$defs/Range'}}}}, properties: {id: {type: 'string'},
               range: {'$ref': '#/$defs/Range'}, limit: {anyOf: [{type: 'integer'}, {type: 'null'}]}, key: {type: ['string', 'integer']}}}}]},
             {type: 'namespace', name: 'mcp__git', tools: [{type: 'function', name: 'status'}]}]""";

    private Vocabulary() {}

    public static JsonNode json(String text) {
        try {
            return LENIENT.readTree(text);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(text, e);
        }
    }

    public static ObjectNode object(String text) {
        return (ObjectNode) json(text);
    }

    /** Real JSON only; anything else gives a missing node. */
    public static JsonNode parse(String text) {
        try {
            return STRICT.readTree(text);
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }

    public static ArrayNode list(JsonNode... elements) {
        return LENIENT.createArrayNode().addAll(List.of(elements));
    }

    /** The text at {@code pointer} in each element. */
    public static List<String> each(Iterable<JsonNode> elements, String pointer) {
        List<String> texts = new ArrayList<>();
        elements.forEach(element -> texts.add(element.at(pointer).asText()));
        return texts;
    }

    /** A streamed request with one tool, {@code f}. With no items, the user says "go". */
    public static ObjectNode request(JsonNode... input) {
        return object("{stream: true, tools: [{type: 'function', name: 'f', parameters: {type: 'object'}}]}")
                .set("input", input.length == 0 ? list(user("go")) : list(input));
    }

    public static ObjectNode codexRequest(JsonNode... input) {
        return request(input).set("tools", json(CODEX_TOOLS));
    }

    /** {@link #request} with these fields replaced. */
    public static ObjectNode requestWith(String fields) {
        return request().setAll(object(fields));
    }

    public static ObjectNode user(String text) {
        return object("{role: 'user'}").put("content", text);
    }

    public static ObjectNode assistant(String text) {
        return object("{role: 'assistant'}").put("content", text);
    }

    public static ObjectNode developer(String text) {
        return object("{role: 'developer'}").put("content", text);
    }

    public static ObjectNode call(String id) {
        return object("{type: 'function_call', name: 'f', arguments: '{}'}").put("call_id", id);
    }

    public static ObjectNode result(String id, String output) {
        return object("{type: 'function_call_output'}").put("call_id", id).put("output", output);
    }

    /** Content of one picture. */
    public static ArrayNode picture(String base64) {
        return list(
                object("{type: 'input_image', detail: 'high'}").put("image_url", "data:image/png;base64," + base64));
    }

    /** An event stream of these payloads, with nothing after them. */
    public static String sse(String... payloads) {
        return Arrays.stream(payloads)
                .map(payload -> "data: " + (payload.startsWith("{") ? json(payload) : payload) + "\n\n")
                .collect(joining());
    }

    /** A Chat stream whose chunks have these first choices. It stops with "stop", unless one of them has a finish reason. */
    public static String choices(String... choices) {
        return Arrays.stream(choices)
                        .map(choice -> sse("{choices: [" + choice + "]}"))
                        .collect(joining())
                + (String.join("", choices).contains("finish_reason")
                        ? ""
                        : sse("{choices: [{finish_reason: 'stop'}]}"))
                + sse("[DONE]");
    }
}
