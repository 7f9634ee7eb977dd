package codexbridge.responses.read;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import codexbridge.turn.Item;
import codexbridge.turn.Part;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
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
    private final boolean describesFound;
    private final List<Item> items = new ArrayList<>();

    private ItemReader(ToolTable tools, PartReader parts, boolean describesFound) {
        this.describesFound = describesFound;
        this.tools = tools;
        this.unsupported = parts.unsupported();
        this.parts = parts;
    }

    static List<Item> read(Request request, ToolTable tools, PartReader parts, boolean describesFound) {
        ItemReader reader = new ItemReader(tools, parts, describesFound);
        reader.instruct(Json.string(request.body(), "instructions"));
        request.input().forEach(reader::read);
        if (request.triggersCompaction()) {
            reader.say(COMPACTION_PROMPT);
        }
        return reader.items;
    }

    private void read(InputItem item) {
        JsonNode json = item.json();
        switch (item.kind()) {
            case USER_MESSAGE, AGENT_MESSAGE -> items.add(new Item.User(parts.read(json.path("content"))));
            case INSTRUCTION -> textOnly(json, this::instruct);
            case ASSISTANT_MESSAGE -> {
                textOnly(json, text -> items.add(new Item.Answer(text)));
                json.path("tool_calls").forEach(this::chatCall);
            }
            case TOOL_MESSAGE ->
                result(json.path(json.has("call_id") ? "call_id" : "tool_call_id"), parts.read(json.path("content")));
            case UNKNOWN_ROLE ->
                throw Failure.badRequest("a message's role must be user, assistant, system or developer.");
            case REASONING -> reasoning(json);
            case FUNCTION_CALL -> call(json, item.text("name"), item.callInput());
            case CUSTOM_CALL -> call(json, item.text("name"), FreeformTools.wrap(item.text("input")));
            case TOOL_SEARCH_CALL -> call(json, ToolTable.SEARCH, item.callInput());
            case CALL_OUTPUT -> result(json.path("call_id"), parts.read(json.path("output")));
            case TOOL_SEARCH_OUTPUT ->
                result(json.path("call_id"), List.of(new Part.Text(foundTools(json.path("tools")))));
            case COMPACTION -> summary(item.text("encrypted_content"));
            case TIME_REMINDER ->
                say("The time is now " + json.path("current_time").asText() + ".");
            case REFERENCE -> throw item.notFound();
            case ADDITIONAL_TOOLS, COMPACTION_TRIGGER -> {}
            case WEB_SEARCH_CALL, OTHER_CALL, OTHER_OUTPUT, OTHER ->
                unsupported.ofItem(json, json.path("type").asText());
        }
    }

    /** No wire takes a file from these roles, so the user brings it. */
    private void textOnly(JsonNode message, Consumer<String> text) {
        List<Part> content = parts.read(message.path("content"));
        text.accept(Part.textOf(content).asText());
        if (!Part.mediaOf(content).isEmpty()) {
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

    /** A call in the form of Chat Completions. */
    private void chatCall(JsonNode call) {
        InputItem function = InputItem.of(call.path("function"));
        if (function.text("name").isEmpty()) {
            unsupported.ofItem(call, "tool_calls." + Json.string(call, "type"));
        } else {
            items.add(new Item.Call(
                    Json.string(call, "id"), tools.aliasOf("", function.text("name")), function.callInput()));
        }
    }

    private void result(JsonNode callId, List<Part> output) {
        items.add(new Item.Result(callId.textValue(), output));
    }

    private String foundTools(JsonNode result) {
        List<Turn.Tool> found = tools.in(result);
        if (found.isEmpty()) {
            return "No tool matches.";
        }
        return describesFound
                ? Turn.Tool.inWords(found)
                : found.stream().map(Turn.Tool::name).collect(joining(", ", "These tools can now be called: ", "."));
    }
}
