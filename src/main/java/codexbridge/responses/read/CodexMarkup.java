package codexbridge.responses.read;

import codexbridge.json.Json;
import java.util.List;
import java.util.regex.Pattern;

/** Reads what Codex tells the model about its session, in the tags of its own messages. */
public record CodexMarkup(List<InputItem> input) {
    private static final Pattern WORKING_FOLDER = Pattern.compile("<cwd>([^<\\x00]++)</cwd>");

    /** The working folders that Codex has told the model of. Unlike a saved session, even a request for a title has these. */
    public List<String> folders() {
        return input.stream()
                .filter(item -> item.is(InputItem.Kind.USER_MESSAGE))
                .flatMap(item -> item.json().path("content").valueStream())
                .map(part -> Json.string(part, "text"))
                .filter(text -> text.startsWith("<environment_context>"))
                .flatMap(text -> WORKING_FOLDER.matcher(text).results())
                .map(folder -> unescaped(folder.group(1)))
                .toList();
    }

    /** Whether the latest mode that Codex has told the model of is that of {@code /plan}. */
    public boolean isInPlanMode() {
        return input.stream()
                .filter(item -> item.is(InputItem.Kind.INSTRUCTION))
                .flatMap(item -> item.json().path("content").valueStream())
                .map(part -> Json.startOf(part.path("text"), 40))
                .filter(start -> start.startsWith("<collaboration_mode>"))
                .reduce("", (earlier, later) -> later)
                .contains("# Plan Mode");
    }

    private static String unescaped(String xml) {
        return xml.replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&quot;", "\"")
                .replace("&apos;", "'")
                .replace("&amp;", "&");
    }
}
