package codexbridge.mend;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the patch in what a model gave to {@code apply_patch}, and puts it into Codex's form. */
final class Patches {
    static final String TOOL = "apply_patch";
    static final String BEGIN = "*** Begin Patch";
    static final String END = "*** End Patch";

    private static final int MOST_LAYERS = 8;
    /** The words of a command line that does nothing but apply the patch. */
    private static final Set<String> COMMAND_WORDS = Set.of(TOOL, "applypatch", "bash", "sh", "zsh", "-lc", "-c");

    private static final Set<String> REMARKS = Set.of("name", "explanation", "description", "justification", "reason");

    private static final Set<String> PATH_KEYS = Set.of("path", "file", "file_path", "filename");
    private static final Pattern NUMBERED = Pattern.compile("@@ ?-\\d");

    private Patches() {}

    /** The patch in Codex's form; the same string if it is valid, or cannot be made so. */
    static String mend(String written, boolean whole) {
        String text = written;
        for (int layer = 0; layer < MOST_LAYERS; layer++) {
            String inner = unwrapped(text);
            if (inner.equals(text)) {
                break;
            }
            text = inner;
        }
        List<String> lines = linesOf(text);
        // JSON that we have read was closed, and so was not cut short.
        List<String> mended = PatchMarkers.mend(lines, whole || (written.startsWith("{") && !text.equals(written)));
        if (mended.isEmpty()) {
            return written;
        }
        return mended.equals(lines) ? text : String.join("\n", mended);
    }

    static List<String> linesOf(String patch) {
        return List.of(patch.strip().split("\n", -1));
    }

    /** Whether this is the header of a unified diff's hunk. Codex finds a place by its text alone. */
    static boolean isNumbered(String line) {
        return NUMBERED.matcher(line).lookingAt();
    }

    private static String unwrapped(String text) {
        String stripped = text.strip();

        String bare = Wrappers.withoutHeredoc(Wrappers.withoutFence(text));
        if (!bare.equals(text)) {
            return bare.strip();
        }
        JsonNode value = stripped.isEmpty() || "{[\"'".indexOf(stripped.charAt(0)) < 0
                ? Json.missing()
                : FunctionArguments.read(stripped);
        if (value.isMissingNode()) {
            // Without the end before it, a tag may be a line of the file.
            return stripped.contains(END) ? Wrappers.withoutToken(text) : text;
        }
        List<String> strings = new ArrayList<>();
        collect(withoutOwnPath(value), strings);
        boolean lineByLine = strings.size() > 1
                && strings.get(0).equals(BEGIN)
                && strings.get(strings.size() - 1).equals(END);
        strings.removeIf(word -> !lineByLine && COMMAND_WORDS.contains(word));
        return lineByLine || strings.size() == 1 ? String.join("\n", strings) : text;
    }

    /** A path beside the patch says nothing new if the patch is of that file alone. With any other, the patch may be a file's text. */
    private static JsonNode withoutOwnPath(JsonNode value) {
        List<String> patched = value.valueStream()
                .flatMap(text -> PatchFile.allIn(linesOf(text.asText())).stream())
                .map(PatchFile::path)
                .toList();
        return value.isObject()
                ? Json.shallowCopy(value)
                        .without(PATH_KEYS.stream()
                                .filter(key -> patched.equals(List.of(Json.string(value, key))))
                                .toList())
                : value;
    }

    /** Anything beside the patch but a remark, such as a working folder, is collected too, and so keeps the wrapper on. */
    private static void collect(JsonNode value, List<String> strings) {
        if (value.isObject()) {
            value.propertyStream()
                    .filter(field -> !REMARKS.contains(field.getKey()))
                    .forEach(field -> collect(field.getValue(), strings));
        } else if (value.isArray()) {
            value.forEach(element -> collect(element, strings));
        } else if (!value.isNull()) {
            strings.add(value.asText());
        }
    }
}
