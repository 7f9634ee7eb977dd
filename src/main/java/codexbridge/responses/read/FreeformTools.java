package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Tools that take raw text, offered as functions with one string parameter. */
public final class FreeformTools {
    private static final String PARAMETER = "input";

    private static final String PATCH_GUIDE = """
            Creates, changes, moves and deletes files. Put the whole patch in the `input` string. \
            It is not a unified diff: it has no line numbers, and no --- or +++ lines.

            *** Begin Patch
            *** Add File: docs/new.md
            +each line of a new file starts with a plus
            *** Update File: src/app.py
            @@ def greet():
                 name = "you"
            -    print("hi")
            +    print("hello", name)
            *** Delete File: old.txt
            *** End Patch

            - Begin and end with those exact marker lines. One patch may touch many files. Paths are relative to the working directory.
            - In an update, each change starts with `@@`, alone or followed by a line above it, such as its function's first line.
            - After that every line starts with one character: a space keeps it, `-` removes it, `+` adds it. \
            Copy kept and removed lines exactly, indentation included.
            - Give about three kept lines on each side, enough to make the place unique. Put changes in the order of the file.
            - To rename, put `*** Move to: new/path` right after the Update File line. \
            `*** End of File` after a change ties it to the end of the file.""";

    private FreeformTools() {}

    static ObjectNode schema() {
        ObjectNode schema = Json.typed("object").put("additionalProperties", false);
        schema.putObject("properties")
                .set(PARAMETER, Json.typed("string").put("description", "The tool's whole input, as raw text."));
        schema.putArray("required").add(PARAMETER);
        return schema;
    }

    /** The client's own description of {@code apply_patch} forbids JSON and leaves the syntax to a grammar, so it is replaced. */
    static String describe(String name, String description, JsonNode format) {
        if (name.equals("apply_patch")) {
            return PATCH_GUIDE;
        }
        String grammar = Json.string(format, "definition").strip();
        return description
                + "\n\nHere this tool is called as a function: put its raw input in the `input` string, with no code fence."
                + (grammar.isEmpty()
                        ? ""
                        : " That string must follow this " + Json.string(format, "syntax") + " grammar:\n" + grammar);
    }

    static String wrap(String input) {
        return Json.text(Json.object().put(PARAMETER, input));
    }

    /** Models also misname the parameter, or send the bare text. Anything else goes out as it is, for the tool to refuse. */
    public static String unwrap(String arguments) {
        JsonNode parsed = LenientJson.parseValid(arguments);
        JsonNode input = parsed.size() == 1 ? parsed.iterator().next() : parsed;
        return input.isTextual() ? input.textValue() : arguments;
    }
}
