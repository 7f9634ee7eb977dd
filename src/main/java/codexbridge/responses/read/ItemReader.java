package codexbridge.responses.read;

import codexbridge.base.Printable;
import codexbridge.json.Json;
import codexbridge.responses.write.CallItems;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import codexbridge.turn.Item;
import codexbridge.turn.Part;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** Reads a request's instructions and input into neutral items. */
public final class ItemReader {
    private static final Pattern GPT_IDENTITY =
            Pattern.compile("You are Codex, (an agent|a coding agent) based on GPT-\\d{1,4}(\\.\\d{1,4}){0,3}\\.");

    private static final String COMPACTION_PROMPT = """
            The conversation above is about to be replaced by a summary, which is all that you will have to carry on from. \
            Write that summary now, and call no tool. Cover: what the user wants, with every constraint and preference that they gave; \
            what has been done and found, naming exact files, commands and errors; decisions and their reasons; and what remains, \
            beginning with the very next step.""";

    private final ToolTable tools;
    private final UnsupportedInput unsupported;
    private final PartReader parts;
    private final List<Item> items = new ArrayList<>();

    private ItemReader(ToolTable tools, PartReader parts) {
        this.tools = tools;
        this.unsupported = parts.unsupported();
        this.parts = parts;
    }

    static List<Item> read(Request request, ToolTable tools, PartReader parts) {
        ItemReader reader = new ItemReader(tools, parts);
        reader.instruct(Json.string(request.body(), "instructions"));
        request.input().forEach(reader::read);
        if (request.triggersCompaction()) {
            reader.say(COMPACTION_PROMPT);
        }
        return reader.items;
    }

    /** A reference may say so in its type, or be an id alone. */
    public static boolean isReference(JsonNode item) {
        return item.hasNonNull("type")
                ? Json.string(item, "type").equals("item_reference")
                : item.has("id") && !item.has("role") && !item.has("content");
    }

    public static Failure notFound(JsonNode reference) {
        String id = Printable.of(Json.string(reference, "id"));
        return new Failure(
                Failure.Kind.BAD_REQUEST,
                400,
                "item_not_found",
                "the item_reference \"" + id.substring(0, Math.min(id.length(), 80))
                        + "\" was not found. Items are kept only in memory, for the key that made them, and not with"
                        + " store: false. Send whole items instead, as most clients do with store: false.",
                null);
    }

    private void read(JsonNode item) {
        if (isReference(item)) {
            throw notFound(item);
        }
        String type = item.path("type").asText("message");
        switch (type) {
            case "message" -> message(item);
            case "agent_message" -> items.add(new Item.User(parts.read(item.path("content"))));
            case "reasoning" -> reasoning(item);
            case "function_call" -> call(item, Json.string(item, "name"), CallItems.inputOf(item));
            case "custom_tool_call" ->
                call(item, Json.string(item, "name"), FreeformTools.wrap(Json.string(item, "input")));
            case "tool_search_call" -> call(item, ToolTable.SEARCH, CallItems.inputOf(item));
            case "function_call_output", "custom_tool_call_output" ->
                result(item.path("call_id"), parts.read(item.path("output")));
            case "tool_search_output" ->
                result(item.path("call_id"), List.of(new Part.Text(foundTools(item.path("tools")))));
            case "compaction" -> summary(Json.string(item, "encrypted_content"));
            case "current_time_reminder" ->
                say("The time is now " + item.path("current_time").asText() + ".");
            case "additional_tools", "compaction_trigger" -> {}
            default -> unsupported.ofItem(item, type);
        }
    }

    private void message(JsonNode message) {
        List<Part> content = parts.read(message.path("content"));
        String role = message.path("role").asText("user");
        switch (role) {
            case "system", "developer" -> instruct(Part.textOf(content).asText());
            case "assistant" -> items.add(new Item.Answer(Part.textOf(content).asText()));
            case "user" -> items.add(new Item.User(content));
            case "tool" ->
                result(message.has("call_id") ? message.path("call_id") : message.path("tool_call_id"), content);
            default -> throw Failure.badRequest("a message's role must be user, assistant, system or developer.");
        }
        // No wire takes a file from the other roles.
        if (!role.equals("user")
                && !role.equals("tool")
                && !Part.mediaOf(content).isEmpty()) {
            items.add(new Item.User(List.copyOf(Part.mediaOf(content))));
        }
    }

    private void summary(String sealed) {
        unsupported.ofSummary(sealed);
        say(Envelope.openSummary(sealed));
    }

    private void instruct(String text) {
        items.add(new Item.Instruction(
                text.contains("based on GPT")
                        ? GPT_IDENTITY.matcher(text).replaceFirst("You are Codex, a coding agent.")
                        : text));
    }

    private void say(String text) {
        items.add(new Item.User(List.of(new Part.Text(text))));
    }

    /** Without any envelope, the item's plain text is all that a client has kept, and serves. */
    private void reasoning(JsonNode item) {
        String sealed = Json.string(item, "encrypted_content");
        String text = sealed.isEmpty() ? parts.text(item.path("content")) : "";
        Item.Reasoning reasoning = sealed.isEmpty()
                ? new Item.Reasoning("", "", text.isEmpty() ? parts.text(item.path("summary")) : text, Json.missing())
                : Envelope.openReasoning(sealed);
        if (reasoning != null) {
            items.add(reasoning);
        }
    }

    private void call(JsonNode item, String name, String arguments) {
        items.add(new Item.Call(
                Json.string(item, "call_id"), tools.aliasOf(Json.string(item, "namespace"), name), arguments));
    }

    private void result(JsonNode callId, List<Part> output) {
        items.add(new Item.Result(callId.textValue(), output));
    }

    private String foundTools(JsonNode found) {
        StringJoiner names =
                new StringJoiner(", ", "These tools can now be called: ", ".").setEmptyValue("No tool matches.");
        for (JsonNode tool : found) {
            String name = Json.string(tool, "name");
            if (tool.has("tools")) {
                tool.path("tools").forEach(inner -> names.add(tools.aliasOf(name, Json.string(inner, "name"))));
            } else {
                names.add(tools.aliasOf("", name));
            }
        }
        return names.toString();
    }
}
