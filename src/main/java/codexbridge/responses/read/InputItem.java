package codexbridge.responses.read;

import codexbridge.base.Printable;
import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** One item of a conversation, sent or received. Its kind is decided here alone; {@code json} is never changed in place. */
public record InputItem(Kind kind, JsonNode json) {
    /** The phase of the only messages that Codex copies into a forked sub-agent. */
    public static final String FINAL_ANSWER = "final_answer";

    /** A field that Codex sends to OpenAI alone. */
    public static final String OPENAIS_METADATA = "internal_chat_message_metadata_passthrough";

    /** How Codex introduces a summary. */
    private static final String SUMMARY = "Another language model started";

    private static final List<String> TEXT_FIELDS = List.of("content", "output", "input", "arguments");

    public enum Kind {
        /** A system or developer message. */
        INSTRUCTION,
        USER_MESSAGE,
        ASSISTANT_MESSAGE,
        /** A tool's result in the form of Chat Completions. */
        TOOL_MESSAGE,
        UNKNOWN_ROLE,
        AGENT_MESSAGE,
        REASONING,
        FUNCTION_CALL,
        CUSTOM_CALL,
        TOOL_SEARCH_CALL,
        /** The provider's own search. */
        WEB_SEARCH_CALL,
        OTHER_CALL,
        CALL_OUTPUT,
        TOOL_SEARCH_OUTPUT,
        OTHER_OUTPUT,
        ADDITIONAL_TOOLS,
        COMPACTION,
        COMPACTION_TRIGGER,
        TIME_REMINDER,
        /** An id that stands for a stored item. */
        REFERENCE,
        OTHER
    }

    public static InputItem of(JsonNode json) {
        return new InputItem(kindOf(json), json);
    }

    public static InputItem message(String role, String text) {
        return of(Json.typed("message").put("role", role).put("content", text));
    }

    private static Kind kindOf(JsonNode json) {
        if (!json.hasNonNull("type") && json.has("id") && !json.has("role") && !json.has("content")) {
            return Kind.REFERENCE;
        }
        String type = json.path("type").asText("message");
        return switch (type) {
            case "message" ->
                switch (json.path("role").asText("user")) {
                    case "system", "developer" -> Kind.INSTRUCTION;
                    case "user" -> Kind.USER_MESSAGE;
                    case "assistant" -> Kind.ASSISTANT_MESSAGE;
                    case "tool" -> Kind.TOOL_MESSAGE;
                    default -> Kind.UNKNOWN_ROLE;
                };
            case "agent_message" -> Kind.AGENT_MESSAGE;
            case "reasoning" -> Kind.REASONING;
            case "function_call" -> Kind.FUNCTION_CALL;
            case "custom_tool_call" -> Kind.CUSTOM_CALL;
            case "tool_search_call" -> Kind.TOOL_SEARCH_CALL;
            case "web_search_call" -> Kind.WEB_SEARCH_CALL;
            case "function_call_output", "custom_tool_call_output" -> Kind.CALL_OUTPUT;
            case "tool_search_output" -> Kind.TOOL_SEARCH_OUTPUT;
            case "additional_tools" -> Kind.ADDITIONAL_TOOLS;
            case "compaction" -> Kind.COMPACTION;
            case "compaction_trigger" -> Kind.COMPACTION_TRIGGER;
            case "current_time_reminder" -> Kind.TIME_REMINDER;
            case "item_reference" -> Kind.REFERENCE;
            default ->
                type.endsWith("_call") ? Kind.OTHER_CALL : type.endsWith("_output") ? Kind.OTHER_OUTPUT : Kind.OTHER;
        };
    }

    public boolean is(Kind other) {
        return kind == other;
    }

    /** Whether this is a call that the client runs. */
    public boolean isCall() {
        return is(Kind.FUNCTION_CALL) || is(Kind.CUSTOM_CALL) || is(Kind.TOOL_SEARCH_CALL);
    }

    public boolean isOutput() {
        return is(Kind.CALL_OUTPUT) || is(Kind.TOOL_SEARCH_OUTPUT) || is(Kind.OTHER_OUTPUT);
    }

    /** Whether the client wrote this as a message to the model. */
    public boolean isPrompt() {
        return is(Kind.USER_MESSAGE) || is(Kind.INSTRUCTION);
    }

    /** Whether a model wrote this. */
    public boolean isFromModel() {
        return isCall()
                || is(Kind.REASONING)
                || is(Kind.WEB_SEARCH_CALL)
                || is(Kind.OTHER_CALL)
                || (is(Kind.ASSISTANT_MESSAGE) && !UserNotices.isOne(this));
    }

    /** Whether this stands for a history that has been compacted. */
    public boolean isSummary() {
        return is(Kind.COMPACTION)
                || (is(Kind.USER_MESSAGE)
                        && JsonStrings.startOf(firstText(), SUMMARY.length()).equals(SUMMARY));
    }

    /** The effort that this item changes the conversation to, or a missing node. */
    public JsonNode effort() {
        return is(Kind.OTHER) && text("type").equals("configuration_update")
                ? json.path("reasoning").path("effort")
                : Json.missing();
    }

    /** The JSON strings that hold what it says: a message's or result's texts, or a call's input. */
    public List<JsonNode> texts() {
        return TEXT_FIELDS.stream()
                .map(json::path)
                .flatMap(value ->
                        value.isArray() ? value.valueStream().map(part -> part.path("text")) : Stream.of(value))
                .filter(JsonNode::isTextual)
                .toList();
    }

    /** About how many characters those have. */
    public long length() {
        return texts().stream().mapToLong(JsonStrings::lengthOf).sum();
    }

    /** With each of its {@link #texts} changed. */
    public InputItem withTexts(UnaryOperator<JsonNode> change) {
        ObjectNode changed = Json.shallowCopy(json);
        for (String field : TEXT_FIELDS) {
            JsonNode value = json.path(field);
            if (value.isTextual()) {
                changed.set(field, change.apply(value));
            } else if (value.isArray()) {
                ArrayNode parts = changed.putArray(field);
                value.forEach(part -> parts.add(
                        part.path("text").isTextual()
                                ? Json.shallowCopy(part).set("text", change.apply(part.path("text")))
                                : part));
            }
        }
        return with(changed);
    }

    private JsonNode firstText() {
        return texts().stream().findFirst().orElse(Json.missing());
    }

    /** The text of a field, or "". */
    public String text(String field) {
        return Json.string(json, field);
    }

    /** A function's arguments, a freeform tool's text, or a search's query. */
    public String callInput() {
        JsonNode arguments = json.path("arguments");
        return arguments.isContainerNode() ? Json.text(arguments) : Json.firstString(json, "arguments", "input");
    }

    public InputItem with(JsonNode changed) {
        return new InputItem(kind, changed);
    }

    /** The refusal of a reference that leads nowhere. */
    public Failure notFound() {
        String id = Printable.of(text("id"));
        return new Failure(
                Failure.Kind.BAD_REQUEST,
                400,
                "item_not_found",
                "the item_reference \"" + id.substring(0, Math.min(id.length(), 80))
                        + "\" was not found. Items are kept only in memory, for the key that made them, and not with"
                        + " store: false. Send whole items instead, as most clients do with store: false.",
                null);
    }
}
