package codexbridge.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.ByteOrderMarks;
import codexbridge.base.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads text as people save it: UTF-8, or UTF-16 with its byte-order mark, and with any line ending. */
public final class TextFile {
    private static final long LARGEST_SMALL = 4 << 20;

    private TextFile() {}

    /** The text with {@code \n} line ends, or null if there is no such file. */
    public static @Nullable String read(Path file) {
        if (Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
            return null;
        }
        try {
            return plain(decode(Files.readAllBytes(file), file));
        } catch (IOException e) {
            throw UserError.cannot("read", file, e);
        }
    }

    /** As {@link #read}, but also null for a file that is not {@link #isSmall small}. */
    public static @Nullable String readIfSmall(Path file) {
        return isSmall(file) ? read(file) : null;
    }

    /** For another program's file, of which only ASCII matters: any other byte may be lost. "" if it is not small, or cannot be read. */
    public static String readLeniently(Path file) {
        try {
            byte[] bytes = isSmall(file) ? Files.readAllBytes(file) : new byte[0];
            return plain(new String(bytes, ByteOrderMarks.charsetOf(bytes, UTF_8)));
        } catch (IOException notForUs) {
            return "";
        }
    }

    /** Whether reading the file ends, and soon: a pipe or a device may never. */
    public static boolean isSmall(Path file) {
        return Files.isRegularFile(file) && file.toFile().length() <= LARGEST_SMALL;
    }

    /** A file that ships in the jar beside {@code owner}, or null. */
    public static @Nullable String resource(Class<?> owner, String name) {
        String path = owner.getPackageName().replace('.', '/') + "/" + name;
        // Through the module, the JDK's own image is not searched first.
        try (InputStream in = owner.getModule().getResourceAsStream(path)) {
            return in == null ? null : new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A file's bytes with their text changed, in the same encoding and with the same byte-order mark. */
    static byte[] changed(byte[] bytes, Path file, UnaryOperator<String> change) {
        String old = decode(bytes, file);
        String mark = old.startsWith(ByteOrderMarks.MARK) ? ByteOrderMarks.MARK : "";
        return (mark + change.apply(old.substring(mark.length()))).getBytes(ByteOrderMarks.charsetOf(bytes, UTF_8));
    }

    private static String decode(byte[] bytes, Path file) {
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        boolean broken = ByteOrderMarks.charsetOf(bytes, UTF_8)
                .newDecoder()
                .decode(ByteBuffer.wrap(bytes), decoded, true)
                .isError();
        String text = decoded.flip().toString();
        if (broken || text.indexOf(0) >= 0) {
            long line = 1
                    + plain(text)
                            .chars()
                            .takeWhile(c -> c != 0)
                            .filter(c -> c == '\n')
                            .count();
            throw new UserError(file + ":" + line
                    + ": this is not UTF-8, nor UTF-16 with a byte-order mark. Save the file as UTF-8.");
        }
        return text;
    }

    /** With {@code \n} line ends, and no byte-order mark. */
    public static String plain(String text) {
        return text.replace("\r\n", "\n").replace('\r', '\n').replace(ByteOrderMarks.MARK, "");
    }

    /** The lines, each with its own line end. */
    static List<String> linesOf(String text) {
        return text.isEmpty() ? new ArrayList<>() : new ArrayList<>(List.of(text.split("(?<=\n)|(?<=\r)(?!\n)")));
    }

    /** The line end that new lines of this text are to have. */
    static String lineEndOf(String text) {
        return text.contains("\r\n") ? "\r\n" : text.contains("\r") ? "\r" : "\n";
    }
}
