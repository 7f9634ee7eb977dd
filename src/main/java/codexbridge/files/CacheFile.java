package codexbridge.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32;

/** A file that only saves asking again: a line with a checksum, and then JSON. One that is damaged or edited is as good as none. */
public final class CacheFile {
    private CacheFile() {}

    /** A missing node unless the file is just as it was written. */
    public static JsonNode read(Path file) {
        try {
            byte[] bytes = TextFile.isSmall(file) ? Files.readAllBytes(file) : new byte[0];
            byte[] content = Arrays.copyOfRange(bytes, Bytes.indexOf(bytes, (byte) '\n') + 1, bytes.length);
            return new String(bytes, 0, bytes.length - content.length, UTF_8).equals(headOf(content))
                    ? Json.adopt(content)
                    : Json.missing();
        } catch (IOException unreadable) {
            return Json.missing();
        }
    }

    /** {@code json} is one JSON value. */
    public static void write(Path file, String json) {
        try {
            FileEditor.replace(file, FileEditor.Permissions.PRIVATE, () -> headOf(json.getBytes(UTF_8)) + json);
        } catch (UserError ignored) {
            // The next launch does without.
        }
    }

    private static String headOf(byte[] content) {
        CRC32 checksum = new CRC32();
        checksum.update(content);
        return checksum.getValue() + "\n";
    }
}
