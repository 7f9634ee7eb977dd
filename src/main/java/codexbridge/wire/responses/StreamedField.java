package codexbridge.wire.responses;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A field of an output item that is streamed in pieces, with the events that stream it. */
enum StreamedField {
    TEXT("message", "content", "output_text", "output_text refusal"),
    SUMMARY("reasoning", "summary", "summary_text", "reasoning_summary_text reasoning_summary_part"),
    THOUGHT("reasoning", "content", "reasoning_text", "reasoning_text reasoning"),
    ARGUMENTS("function_call", "arguments", "", "function_call_arguments"),
    INPUT("custom_tool_call", "input", "", "custom_tool_call_input");

    private static final Map<String, StreamedField> BY_EVENT = new HashMap<>();

    static {
        for (StreamedField field : values()) {
            for (String name : Lists.words(field.events)) {
                Stream.of(".added", ".delta", ".done").forEach(step -> BY_EVENT.put("response." + name + step, field));
            }
        }
    }

    final String itemType;
    final String name;

    /** "" for a field that is one string, and no list of parts. */
    final String partType;

    private final String events;

    StreamedField(String itemType, String name, String partType, String events) {
        this.itemType = itemType;
        this.name = name;
        this.partType = partType;
        this.events = events;
    }

    /** The field that this event streams; null for any other event. */
    static @Nullable StreamedField of(JsonNode event) {
        String type = Json.string(event, "type");
        if (type.startsWith("response.content_part.")) {
            return Json.string(event.path("part"), "type").equals(THOUGHT.partType) ? THOUGHT : TEXT;
        }
        return BY_EVENT.get(type);
    }

    boolean isOfACall() {
        return partType.isEmpty();
    }

    /** The field of an event that numbers the parts. */
    String index() {
        return name + "_index";
    }

    /** All the text in a value of this field, whatever form the server gave it. */
    String textOf(JsonNode value) {
        if (isOfACall()) {
            return value.isContainerNode() ? Json.text(value) : value.asText("");
        }
        return partsOf(value)
                .valueStream()
                .map(part -> Json.string(part, "text"))
                .collect(joining());
    }

    /** Codex drops an item that has a text part of any other type, such as a refusal. */
    ArrayNode partsOf(JsonNode value) {
        ArrayNode parts = Json.array();
        for (JsonNode part : value.isArray() ? value : Json.isPresent(value) ? List.of(value) : List.<JsonNode>of()) {
            boolean wellFormed = Json.string(part, "type").equals(partType)
                    && part.path("text").isTextual();
            String text = part.isTextual() ? part.asText() : Json.firstString(part, "text", "refusal");
            if (wellFormed || !text.isEmpty()) {
                parts.add(wellFormed ? part : Json.typed(partType).put("text", text));
            } else if (!Json.string(part, "type").matches("|\\w*text|refusal")) {
                parts.add(part);
            }
        }
        return parts;
    }
}
