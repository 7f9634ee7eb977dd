package codexbridge.mend;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Finds the patch in what a model gave to {@code apply_patch}, and puts it into Codex's form. */
final class Patches {
    static final String TOOL = "apply_patch";
    static final String BEGIN = "*** Begin Patch";
    static final String END = "*** End Patch";

    private static final int MOST_LAYERS = 8;
    /** The words of a command line that does nothing but apply the patch. */
    private static final Set<String> COMMAND_WORDS = Set.of(TOOL, "applypatch", "bash", "sh", "zsh", "-lc", "-c");

    private static final Set<String> REMARKS = Set.of("name", "explanation", "description", "justification", "reason");

    private Patches() {}

    /** The patch in Codex's form; the same string if it is valid, or cannot be made so. */
    static String mend(String written) {
        String text = written;
        for (int layer = 0; layer < MOST_LAYERS; layer++) {
            String inner = unwrapped(text);
            if (inner.equals(text)) {
                break;
            }
            text = inner;
        }
        List<String> lines = List.of(withoutBlankEnds(text).split("\n", -1));
        List<String> mended = PatchLines.mend(UnifiedDiff.isOne(lines) ? UnifiedDiff.convert(lines) : lines);
        if (mended.isEmpty()) {
            return written;
        }
        return mended.equals(lines) ? text : String.join("\n", mended);
    }

    private static String unwrapped(String text) {
        String stripped = text.strip();
        if (stripped.startsWith(BEGIN + "\\n") && stripped.indexOf('\n') < 0) {
            return LenientJson.parse("\"" + stripped + "\"").asText(text);
        }
        String bare = Wrappers.withoutHeredoc(Wrappers.withoutFence(text));
        if (!bare.equals(text)) {
            return bare.strip();
        }
        JsonNode value = stripped.isEmpty() || "{[\"'".indexOf(stripped.charAt(0)) < 0
                ? Json.missing()
                : FunctionArguments.read(stripped);
        if (value.isMissingNode()) {
            // In a diff, a tag at the end is a line of the file.
            return stripped.contains(END) ? Wrappers.withoutToken(text) : text;
        }
        List<String> strings = new ArrayList<>();
        collect(value, strings);
        boolean lineByLine = strings.size() > 1
                && strings.get(0).equals(BEGIN)
                && strings.get(strings.size() - 1).equals(END);
        strings.removeIf(word -> !lineByLine && COMMAND_WORDS.contains(word));
        return lineByLine || strings.size() == 1 ? String.join("\n", strings) : text;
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

    /** A last line of one space is a line of context, so only line breaks go at the end, unless a marker is there. */
    private static String withoutBlankEnds(String text) {
        String stripped = text.strip();
        if (stripped.startsWith("*")) {
            return stripped;
        }
        int end = text.length();
        while (end > 0 && text.charAt(end - 1) == '\n') {
            end--;
        }
        return text.substring(0, end).stripLeading();
    }
}
