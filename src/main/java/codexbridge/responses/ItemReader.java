package codexbridge.responses;

import codexbridge.json.Json;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import codexbridge.turn.Item;
import codexbridge.turn.Part;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads a request's instructions and input into neutral items. */
final class ItemReader {
    private static final Pattern GPT_IDENTITY =
            Pattern.compile("You are Codex, (an agent|a coding agent) based on GPT-\\d{1,4}(\\.\\d{1,4}){0,3}\\.");

    /** OpenAI's ciphertext is a Fernet token. With any other parent agent, the same field holds plain text. */
    private static final Pattern CIPHERTEXT = Pattern.compile("gAAAA[A-Za-z0-9_=-]{20,}");

    private static final String COMPACTION_PROMPT = """
            The conversation above is about to be replaced by a summary, which is all that you will have to carry on from. \
            Write that summary now, and call no tool. Cover: what the user wants, with every constraint and preference that they gave; \
            what has been done and found, naming exact files, commands and errors; decisions and their reasons; and what remains, \
            beginning with the very next step.""";

    private final ToolTable tools;
    private final Consumer<String> skipped;
    private final List<Item> items = new ArrayList<>();

    private ItemReader(ToolTable tools, Consumer<String> skipped) {
        this.tools = tools;
        this.skipped = skipped;
    }

    static List<Item> read(Request request, ToolTable tools, Consumer<String> skipped) {
        ItemReader reader = new ItemReader(tools, skipped);
        reader.instruct(Json.string(request.body(), "instructions"));
        request.input().forEach(reader::read);
        if (request.triggersCompaction()) {
            reader.say(COMPACTION_PROMPT);
        }
        return reader.items;
    }

    private void read(JsonNode item) {
        String type = item.path("type").asText("message");
        switch (type) {
            case "message" -> message(item);
            case "agent_message" -> items.add(new Item.User(parts(item.path("content"))));
            case "reasoning" -> reasoning(item);
            case "function_call" -> call(item, Json.string(item, "name"), CallItems.inputOf(item));
            case "custom_tool_call" ->
                call(item, Json.string(item, "name"), FreeformTools.wrap(Json.string(item, "input")));
            case "tool_search_call" -> call(item, ToolTable.SEARCH, CallItems.inputOf(item));
            case "function_call_output", "custom_tool_call_output" ->
                result(item.path("call_id"), parts(item.path("output")));
            case "tool_search_output" ->
                result(item.path("call_id"), List.of(new Part.Text(foundTools(item.path("tools")))));
            case "compaction" -> say(Envelope.openSummary(Json.string(item, "encrypted_content")));
            case "additional_tools", "compaction_trigger" -> {}
            default -> skipped.accept("item:" + type);
        }
    }

    private void message(JsonNode message) {
        List<Part> parts = parts(message.path("content"));
        switch (message.path("role").asText("user")) {
            case "system", "developer" -> instruct(Part.textOf(parts).asText());
            case "assistant" -> items.add(new Item.Answer(Part.textOf(parts).asText()));
            case "user" -> items.add(new Item.User(parts));
            case "tool" ->
                result(message.has("call_id") ? message.path("call_id") : message.path("tool_call_id"), parts);
            default -> throw Failure.badRequest("a message's role must be user, assistant, system or developer.");
        }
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
        Item.Reasoning reasoning = sealed.isEmpty()
                ? new Item.Reasoning(
                        "", "", Part.textOf(parts(item.path("content"))).asText(), Json.missing())
                : Envelope.openReasoning(sealed);
        if (reasoning != null) {
            items.add(reasoning);
        }
    }

    private void call(JsonNode item, String name, String arguments) {
        items.add(new Item.Call(
                Json.string(item, "call_id"), tools.aliasOf(Json.string(item, "namespace"), name), arguments));
    }

    private void result(JsonNode callId, List<Part> parts) {
        items.add(new Item.Result(callId.textValue(), parts));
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

    private List<Part> parts(JsonNode content) {
        if (!content.isArray()) {
            return Json.isPresent(content) ? List.of(part(content)) : List.of();
        }
        List<Part> parts = new ArrayList<>(content.size());
        content.forEach(part -> parts.add(part(part)));
        return parts;
    }

    private Part part(JsonNode part) {
        String type = Json.string(part, "type");
        return switch (type) {
            case "input_text", "output_text", "reasoning_text", "text" -> text(part.path("text"));
            case "refusal" -> text(part.path("refusal"));
            case "input_image", "image_url" -> picture(part);
            case "encrypted_content" -> {
                String text = Json.string(part, "encrypted_content");
                yield new Part.Text(
                        CIPHERTEXT.matcher(text).matches()
                                ? "[This part is encrypted for another provider and cannot be read here.]"
                                : text);
            }
            case "" ->
                part.isTextual() || part.has("text")
                        ? text(part.isTextual() ? part : part.path("text"))
                        : new Part.Text(Json.text(part));
            default -> unsupported(type);
        };
    }

    private static Part text(JsonNode value) {
        return value.isTextual() ? new Part.Text(value) : new Part.Text("");
    }

    private Part picture(JsonNode part) {
        JsonNode url =
                part.path("image_url").isObject() ? part.path("image_url").path("url") : part.path("image_url");
        return Json.isBlank(url) ? unsupported("image_file") : new Part.Picture(url, Json.string(part, "detail"));
    }

    private Part unsupported(String type) {
        skipped.accept("part:" + type);
        return new Part.Text("[An attachment of type " + type + " was left out: this model cannot be given it.]");
    }
}
