package codexbridge.testing;

import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Streams a Responses reply. With a {@link Random}, it leaves events and fields out, but tells of each item in at least one way. */
final class ResponsesStream {
    private final Random carelessness;
    private final List<ObjectNode> events = new ArrayList<>();

    /** The fields that this reply never has. Others go missing only now and then. */
    private final Set<String> unknown;

    ResponsesStream(Random carelessness) {
        this.carelessness = carelessness;
        this.unknown = Stream.of(
                        "item_id", "output_index", "id", "call_id", "status", "role", "summary_index", "content_index")
                .filter(field -> slips(4))
                .collect(Collectors.toSet());
    }

    String of(ObjectNode response, List<ObjectNode> items) {
        boolean lists = !slips(2);
        boolean renames = slips(5);
        if (!slips(3)) {
            events.add(object("{type: 'response.created'}")
                    .set(
                            "response",
                            response.deepCopy().put("status", "in_progress").without("usage")));
        }
        ArrayNode output = list();
        for (ObjectNode item : items) {
            stream(item, output.size(), lists);
            ObjectNode listed = item.deepCopy();
            if (renames) {
                listed.put("id", item.get("id").asText() + "x");
            }
            output.add(thinned(listed));
        }
        ObjectNode last = thinned(response.deepCopy());
        if (lists) {
            last.set("output", output);
        }
        for (String count : List.of(
                "/total_tokens",
                "/input_tokens_details/cached_tokens",
                "/output_tokens_details/reasoning_tokens",
                "/output_tokens")) {
            if (slips(3)) {
                int cut = count.lastIndexOf('/');
                ((ObjectNode) last.at("/usage" + count.substring(0, cut))).remove(count.substring(cut + 1));
            }
        }
        events.add(object("{type: 'response.completed'}").set("response", last));
        return slips(5) ? Dialect.events(events).replace("\n\n", "\n") : Dialect.events(events);
    }

    private void stream(ObjectNode item, int index, boolean listed) {
        String type = item.get("type").asText();
        String field = Map.of("message", "content", "reasoning", "summary", "function_call", "arguments")
                .getOrDefault(type, "input");
        String name = Map.of("message", "output_text", "reasoning", "reasoning_summary_text")
                .getOrDefault(type, type + "_" + field);
        boolean isCall = type.endsWith("_call");
        String text = (isCall ? item.get(field) : item.get(field).at("/0/text")).asText();
        boolean finishes = !slips(2);
        boolean onlyStreamed = !finishes && !listed;
        if ((isCall && onlyStreamed) || !slips(4)) {
            ObjectNode opened =
                    item.deepCopy().put("status", "in_progress").without(List.of(field, "encrypted_content"));
            add("output_item.added", index)
                    .set(
                            "item",
                            thinned(slips(2) ? opened : isCall ? opened.put(field, "") : opened.set(field, list())));
        }
        if (onlyStreamed || !slips(4)) {
            Dialect.halves(text)
                    .forEach(half -> piece(name + ".delta", item, index, field).put("delta", half));
            if (!slips(2)) {
                piece(name + ".done", item, index, field).put(isCall ? field : "text", text);
            }
        }
        if (finishes) {
            add("output_item.done", index)
                    .set("item", thinned(item.deepCopy().without(listed && !isCall && slips(6) ? field : "")));
        }
        events.forEach(event -> event.remove(unknown));
    }

    private ObjectNode piece(String name, ObjectNode item, int index, String field) {
        ObjectNode event = add(name, index).set("item_id", item.get("id"));
        return thinned(field.matches("content|summary") ? event.put(field + "_index", 0) : event);
    }

    private ObjectNode add(String name, int index) {
        events.add(object("{}").put("type", "response." + name).put("output_index", index));
        return events.get(events.size() - 1);
    }

    private ObjectNode thinned(ObjectNode node) {
        Stream.of("id", "item_id", "output_index", "status", "role")
                .filter(field -> slips(6))
                .forEach(node::remove);
        return node.without(unknown);
    }

    private boolean slips(int oneIn) {
        return carelessness != null && carelessness.nextInt(oneIn) == 0;
    }
}
