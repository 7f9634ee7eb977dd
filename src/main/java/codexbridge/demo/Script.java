package codexbridge.demo;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the demo says in the place of a model. It knows a few requests by their wording, and answers from real tool results. */
final class Script {
    private static final String NO_MODEL = "This is the codex-bridge demo: a script, not a model.";
    private static final Pattern QUOTED = Pattern.compile("\"([^\"]+)\"");
    private static final Pattern CALL = Pattern.compile("Call (\\w+) .*?with (\\w+) \"");

    private final JsonNode request;
    private final List<String> said = new ArrayList<>();
    private final ObjectNode message = Json.object().put("role", "assistant").put("content", "");
    private @Nullable String result;

    Script(JsonNode request) {
        this.request = request;
        for (JsonNode earlier : request.path("messages")) {
            if (Json.string(earlier, "role").equals("user")) {
                said.add(Json.string(earlier, "content"));
                result = null;
            } else if (Json.string(earlier, "role").equals("tool")) {
                result = Json.string(earlier, "content");
            }
        }
    }

    ObjectNode nextMessage() {
        String prompt = said.isEmpty() ? "" : said.get(said.size() - 1);
        List<String> quoted = quotedIn(prompt);
        Matcher call = CALL.matcher(prompt);
        if (request.has("response_format")) {
            say(Json.text(instanceOf(
                    request.path("response_format").path("json_schema").path("schema"), quoted)));
        } else if (prompt.matches("(?is).*\\b(list|markdown)\\b.*") && offers("exec_command")) {
            listFiles();
        } else if (result != null) {
            say("The tool returned: " + result);
        } else if (call.find() && offers(call.group(1))) {
            quoted.forEach(value -> call(call.group(1), Json.object().put(call.group(2), value)));
        } else if (prompt.contains("apply_patch") && offers("apply_patch") && quoted.size() == 2) {
            call(
                    "apply_patch",
                    Json.object()
                            .put(
                                    "input",
                                    "*** Begin Patch\n*** Add File: " + quoted.get(0) + "\n+" + quoted.get(1)
                                            + "\n*** End Patch"));
        } else if (prompt.contains("Reply with") && !quoted.isEmpty()) {
            say(quoted.get(quoted.size() - 1));
        } else if (prompt.contains("What was the code")) {
            say(quotedIn(said.get(0)).stream().findFirst().orElse("I was told no code."));
        } else {
            say(
                    NO_MODEL
                            + " Ask me to list the files here and count the Markdown ones. For a real model, run codex-bridge with another --provider.");
        }
        return message;
    }

    private void listFiles() {
        if (result == null) {
            call("exec_command", Json.object().put("cmd", File.separatorChar == '/' ? "ls -1Ap" : "dir -Name"));
            return;
        }
        int output = result.indexOf("Output:\n");
        if (output < 0 || !result.contains("exited with code 0")) {
            say(NO_MODEL + " Codex could not list the files:\n\n" + result);
            return;
        }
        List<String> files = result.substring(output)
                .lines()
                .skip(1)
                .filter(line -> !line.isBlank())
                .toList();
        long markdown = files.stream()
                .filter(file -> file.matches("(?i).*\\.(md|markdown)"))
                .count();
        say(NO_MODEL + " Codex ran a real command, which found:\n\n"
                + files.stream().map(file -> "- " + file + "\n").collect(joining()) + "\nMarkdown files: " + markdown);
    }

    /** The simplest value that fits the schema, with the quoted words of the prompt as its texts. */
    private static JsonNode instanceOf(JsonNode schema, List<String> quoted) {
        return switch (Json.string(schema, "type")) {
            case "string" ->
                schema.has("enum")
                        ? schema.path("enum").path(0)
                        : TextNode.valueOf(quoted.isEmpty() ? "Demo" : quoted.get(0));
            case "integer", "number" -> LongNode.valueOf(0);
            case "boolean" -> BooleanNode.FALSE;
            case "array" -> Json.array();
            default -> {
                ObjectNode object = Json.object();
                schema.path("properties")
                        .properties()
                        .forEach(property -> object.set(property.getKey(), instanceOf(property.getValue(), quoted)));
                yield object;
            }
        };
    }

    private boolean offers(String tool) {
        return request.path("tools")
                .valueStream()
                .anyMatch(
                        offered -> Json.string(offered.path("function"), "name").equals(tool));
    }

    private void say(String text) {
        message.put("content", text);
    }

    private void call(String tool, ObjectNode arguments) {
        ArrayNode calls = message.withArrayProperty("tool_calls");
        calls.add(Json.typed("function")
                .put("index", calls.size())
                .put("id", "demo_" + request.path("messages").size() + "_" + calls.size())
                .<ObjectNode>set("function", Json.object().put("name", tool).put("arguments", Json.text(arguments))));
        if (!Json.string(request, "reasoning_effort").equals("none")) {
            message.put("reasoning_content", "The script calls " + tool + " next.");
        }
    }

    private static List<String> quotedIn(String text) {
        return QUOTED.matcher(text).results().map(match -> match.group(1)).toList();
    }
}
