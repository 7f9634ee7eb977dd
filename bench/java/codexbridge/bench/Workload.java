package codexbridge.bench;

import static codexbridge.testing.Vocabulary.call;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.result;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** A request in Codex's shape: twenty tools, a long prompt, and as many steps of reading code as make it the wanted size. */
final class Workload {
    private static final String PROSE = "Read the code before you change it, and say what you checked. ";
    private static final String CODE =
            "    if (name.equals(\"total\")) { // the sum, in € cents\n        return items.stream().mapToLong(Item::price).sum();\n    }\n";

    final byte[] body;

    Workload(int bytes) {
        ObjectNode request = object(
                "{model: 'bench/m', stream: true, store: false, tool_choice: 'auto', parallel_tool_calls: true, include: ['reasoning.encrypted_content']}");
        request.set("tools", tools(20));
        ArrayNode input = request.putArray("input")
                .add(message("developer", PROSE.repeat(170)))
                .add(message("user", "Fix the total."));
        int size = request.toString().length();
        for (int step = 0; size < bytes; step++) {
            ArrayNode items = list(
                    call("call_" + step)
                            .put("name", "tool_0")
                            .put("arguments", "{\"p0\":\"cat File" + step + ".java\"}"),
                    result("call_" + step, CODE.repeat(28)));
            input.addAll(items);
            size += items.toString().getBytes(UTF_8).length;
        }
        body = request.toString().getBytes(UTF_8);
    }

    /** The milliseconds to the end of the answer. It throws unless the provider got the whole history and the client every delta. */
    double send(Http http, InstantProvider provider, boolean direct) throws IOException {
        ByteArrayOutputStream answer = new ByteArrayOutputStream(300 * provider.deltas + 8192);
        long start = System.nanoTime();
        boolean ok = http.exchange(direct ? "POST /v1/chat/completions" : "POST /v1/responses", body, answer);
        double millis = (System.nanoTime() - start) / 1e6;
        String text = answer.toString(UTF_8);
        boolean whole = direct
                || (text.contains("response.completed")
                        && text.contains('"' + InstantProvider.DELTA.repeat(provider.deltas) + '"'));
        if (!ok || !whole || provider.received < body.length * 0.9) {
            throw new IllegalStateException("a turn was not whole: " + provider.received + " bytes sent on, and "
                    + text.substring(0, Math.min(text.length(), 600)));
        }
        return millis;
    }

    private static ObjectNode message(String role, String text) {
        return object("{type: 'message'}")
                .put("role", role)
                .set("content", list(object("{type: 'input_text'}").put("text", text)));
    }

    static ArrayNode tools(int count) {
        ArrayNode tools = list();
        for (int tool = 0; tool < count; tool++) {
            ObjectNode function = object(
                    "{type: 'function', strict: false, parameters: {type: 'object', required: ['p0'], additionalProperties: false}}");
            for (int parameter = 0; parameter < 5; parameter++) {
                function.withObject("/parameters/properties/p" + parameter)
                        .put("type", "string")
                        .put("description", PROSE.repeat(2));
            }
            tools.add(function.put("name", "tool_" + tool).put("description", PROSE.repeat(6)));
        }
        return tools;
    }
}
