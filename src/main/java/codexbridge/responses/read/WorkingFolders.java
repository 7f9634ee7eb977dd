package codexbridge.responses.read;

import codexbridge.json.Json;
import java.util.List;
import java.util.regex.Pattern;

/** Finds the folders that Codex has told the model it works in. Unlike a saved session, even a request for a title has these. */
public final class WorkingFolders {
    private static final Pattern WORKING_FOLDER = Pattern.compile("<cwd>([^<\\x00]++)</cwd>");

    private WorkingFolders() {}

    public static List<String> of(Request request) {
        return request.input().stream()
                .filter(item -> item.is(InputItem.Kind.USER_MESSAGE))
                .flatMap(item -> item.json().path("content").valueStream())
                .map(part -> Json.string(part, "text"))
                .filter(text -> text.startsWith("<environment_context>"))
                .flatMap(text -> WORKING_FOLDER.matcher(text).results())
                .map(folder -> unescaped(folder.group(1)))
                .toList();
    }

    private static String unescaped(String xml) {
        return xml.replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&quot;", "\"")
                .replace("&apos;", "'")
                .replace("&amp;", "&");
    }
}
