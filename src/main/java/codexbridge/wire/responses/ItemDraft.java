package codexbridge.wire.responses;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.ResponseEvents;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that a server has said of one output item, in whichever events. The finished item outranks the listed one, and that the pieces. */
final class ItemDraft {
    private static final List<String> PHASES = List.of("commentary", "partial_answer", InputItem.FINAL_ANSWER);

    private final String type;
    private final List<StreamedField> fields;
    private final Map<StreamedField, NavigableMap<Integer, StringBuilder>> pieces = new EnumMap<>(StreamedField.class);

    /** The item's names, from wherever they came first. */
    private final ObjectNode names = Json.object();

    private @Nullable Integer index;
    private JsonNode announced = Json.missing();
    private JsonNode listed = Json.missing();
    private JsonNode finished = Json.missing();
    private ObjectNode lastEvent = Json.typed(ResponseEvents.ITEM_DONE);

    ItemDraft(String type) {
        MemoryBudget.keepItem();
        this.type = type;
        this.fields = Stream.of(StreamedField.values())
                .filter(field -> field.itemType.equals(type))
                .toList();
    }

    /** The type of an item, which may not state it. */
    static String typeOf(JsonNode item) {
        String stated = Json.string(item, "type");
        return !stated.isEmpty()
                ? stated
                : item.has("input")
                        ? "custom_tool_call"
                        : item.has("name") || item.has("arguments")
                                ? "function_call"
                                : item.has("summary") ? "reasoning" : "message";
    }

    ItemDraft announce(JsonNode item, @Nullable Integer place) {
        announced = MemoryBudget.keep(item);
        return name(item, "id", place);
    }

    void finish(ObjectNode event, @Nullable Integer place) {
        lastEvent = MemoryBudget.keep(event);
        finished = event.path("item");
        name(finished, "id", place);
    }

    ItemDraft list(JsonNode item, @Nullable Integer place) {
        listed = item;
        return name(item, "id", place);
    }

    /** Takes in a delta, or the whole of a part. */
    void add(StreamedField field, JsonNode event, @Nullable Integer place) {
        name(event, "item_id", place);
        NavigableMap<Integer, StringBuilder> parts = pieces.computeIfAbsent(field, key -> new TreeMap<>());
        StringBuilder part =
                parts.computeIfAbsent(event.path(field.index()).asInt(parts.isEmpty() ? 0 : parts.lastKey()), key -> {
                    MemoryBudget.keepItem();
                    return new StringBuilder();
                });
        String whole = wholeIn(event);
        if (whole.isEmpty()) {
            part.append(MemoryBudget.keep(Json.string(event, "delta")));
        } else if (!whole.contentEquals(part)) {
            part.replace(0, part.length(), MemoryBudget.keep(whole));
        }
    }

    /** The text of an event that ends a part, or "". */
    static String wholeIn(JsonNode event) {
        return Json.string(event, "type").endsWith(".done")
                ? Json.firstString(
                        event.has("part") ? event.path("part") : event, "text", "refusal", "arguments", "input")
                : "";
    }

    private ItemDraft name(JsonNode source, String idField, @Nullable Integer place) {
        index = index == null ? place : index;
        for (String name : List.of("id", "call_id", "name")) {
            String given = Json.string(source, name.equals("id") ? idField : name);
            if (!given.isEmpty() && !names.has(name)) {
                names.put(name, given);
            }
        }
        return this;
    }

    String type() {
        return type;
    }

    boolean isMessage() {
        return type.equals("message");
    }

    /** Whether Codex shows this as it streams. */
    boolean isText() {
        return isMessage() || type.equals("reasoning");
    }

    boolean isCall() {
        return InputItem.of(Json.typed(type)).isCall();
    }

    boolean isFinished() {
        return !finished.isMissingNode();
    }

    boolean isListed() {
        return !listed.isMissingNode();
    }

    /** Whether it can go to Codex, since the last event's list could add nothing that matters. */
    boolean isWhole() {
        if (!isFinished() || (isCall() && Json.string(finished, "status").equals("incomplete"))) {
            return false;
        }
        return fields.stream()
                        .allMatch(field -> !field.isOfACall()
                                || (names.has("call_id")
                                        && names.has("name")
                                        && isSaid(field, finished.path(field.name))))
                && !(isMessage() && !isSaid(StreamedField.TEXT, finished.path("content")));
    }

    /** Reading the content takes time, so that is only {@code withContent}. */
    ItemKey key(boolean withContent) {
        return new ItemKey(
                type,
                Json.string(names, "id"),
                Json.string(names, "call_id"),
                index,
                withContent ? ItemKey.contentOf(text(), isCall()) : Json.missing());
    }

    /** Its text, or a call's input. */
    String text() {
        ObjectNode item = item();
        return fields.isEmpty()
                ? InputItem.of(item).callInput()
                : fields.stream()
                        .map(field -> field.textOf(item.path(field.name)))
                        .collect(joining());
    }

    /** The event that finishes the item: the server's own, if there was one. */
    ObjectNode lastEvent() {
        return lastEvent;
    }

    /** The item as it is announced. Codex would show any text of it before the deltas. */
    ObjectNode opening() {
        ObjectNode item = item();
        if (announced.has("status")) {
            item.set("status", announced.get("status"));
        }
        fields.stream().filter(field -> item.has(field.name) && isText()).forEach(field -> item.putArray(field.name));
        return item;
    }

    /** The item as far as it is known, with every field that Codex's parser needs. */
    ObjectNode item() {
        ObjectNode item = Json.typed(type).setAll(names);
        overlay(item, announced);
        item.remove("status");
        pieces.forEach((field, parts) -> {
            // OpenAI refuses plain thinking beside the encrypted, so that item could not go back.
            if (field != StreamedField.THOUGHT
                    || Json.string(finished, "encrypted_content").isEmpty()) {
                overlay(
                        item,
                        Json.object(
                                field.name,
                                field.isOfACall()
                                        ? TextNode.valueOf(String.join("", parts.values()))
                                        : Json.array(parts.values().stream()
                                                .map(String::valueOf)
                                                .toList())));
            }
        });
        overlay(item, listed);
        overlay(item, finished);
        for (StreamedField field : fields) {
            JsonNode value = item.path(field.name);
            if (field != StreamedField.THOUGHT || Json.isPresent(value)) {
                item.set(field.name, field.isOfACall() ? TextNode.valueOf(field.textOf(value)) : field.partsOf(value));
            }
        }
        if (isMessage() && !PHASES.contains(Json.string(item, "phase"))) {
            item.remove("phase");
        }
        return isMessage() ? item.put("role", "assistant") : item;
    }

    /** An empty value does not replace one that says something. */
    private void overlay(ObjectNode item, JsonNode later) {
        for (Map.Entry<String, JsonNode> entry : later.properties()) {
            JsonNode value = entry.getValue();
            boolean says = fields.stream()
                            .filter(field -> field.name.equals(entry.getKey()))
                            .allMatch(field -> isSaid(field, value))
                    && !value.isNull()
                    && !(value.isTextual() && value.asText().isEmpty());
            if (says || !item.has(entry.getKey()) || item.get(entry.getKey()).equals(TextNode.valueOf(""))) {
                item.set(entry.getKey(), value);
            }
        }
    }

    /** Empty arguments may be a placeholder. */
    private static boolean isSaid(StreamedField field, JsonNode value) {
        String text = field.textOf(value);
        return !text.isEmpty() && !(field.isOfACall() && text.equals("{}"));
    }
}
