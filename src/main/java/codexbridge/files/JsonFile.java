package codexbridge.files;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;

/** Reads a JSON file that we can do without, such as a conversation's record. */
public final class JsonFile {
    private JsonFile() {}

    /** A missing node if the file is not there, is not small, cannot be read or is not JSON. */
    public static JsonNode readIfSound(Path file) {
        try {
            return Json.parse(requireNonNullElse(TextFile.readIfSmall(file), ""));
        } catch (UserError unreadable) {
            return Json.missing();
        }
    }
}
