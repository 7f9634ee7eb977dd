package codexbridge.usage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import codexbridge.base.UserError;
import codexbridge.files.FileEditor;
import codexbridge.files.PrivateFile;
import codexbridge.files.TextFile;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** {@code usage.jsonl}: lines that any number of processes append to. When it grows large, each day's lines are summed. */
public final class UsageFile {
    public static final int VERSION = 1;

    private static final int LARGEST = 2 << 20;

    /** {@code skipped} counts the lines that are torn, or of a later version. */
    public record Contents(List<DayUsage> days, long skipped) {}

    private final Path file;

    public UsageFile(Path folder) {
        this.file = folder.resolve("usage.jsonl");
    }

    public Path path() {
        return file;
    }

    public Contents read() {
        try {
            List<JsonNode> lines = lines();
            List<DayUsage> known = known(lines);
            return new Contents(DayUsage.summed(known.stream()), lines.size() - known.size());
        } catch (IOException e) {
            throw UserError.cannot("read", file, e);
        }
    }

    /** The lock is on a file of its own, because summing replaces this one. */
    void append(List<DayUsage> days) {
        synchronized (UsageFile.class) {
            // Opened for reading too, even a pipe in the place of either cannot block.
            try (FileChannel lock = open(file.resolveSibling("usage.lock"))) {
                lock.lock();
                if (addAtEnd(days.stream().map(UsageFile::lineOf).collect(joining())) > LARGEST) {
                    shrink();
                }
            } catch (IOException e) {
                throw UserError.cannot("write", file, e);
            }
        }
    }

    private static FileChannel open(Path path) throws IOException {
        return PrivateFile.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    /** Returns the new size. A line that a crash has torn is ended first, so that it takes no other with it. */
    private long addAtEnd(String text) throws IOException {
        try (FileChannel channel = open(file)) {
            long size = channel.size();
            ByteBuffer last = ByteBuffer.allocate(1);
            boolean torn = size > 0 && channel.read(last, size - 1) == 1 && last.get(0) != '\n';
            Channels.newOutputStream(channel.position(size)).write(((torn ? "\n" : "") + text).getBytes(UTF_8));
            return channel.size();
        }
    }

    /** The oldest days go if even the sums fill half of the room. A later version's lines are kept as they are. */
    private void shrink() throws IOException {
        List<JsonNode> lines = lines();
        Deque<String> kept = new ArrayDeque<>();
        lines.stream()
                .filter(line -> line.path("version").asInt() > VERSION)
                .forEach(line -> kept.add(Json.text(line) + "\n"));
        DayUsage.summed(known(lines).stream()).forEach(day -> kept.add(lineOf(day)));
        long size = kept.stream().mapToLong(String::length).sum();
        while (size > LARGEST / 2) {
            size -= kept.removeFirst().length();
        }
        FileEditor.replace(file, FileEditor.Permissions.KEPT, () -> String.join("", kept));
    }

    /** Of a file that something else has blown up, only the end is read. */
    private List<JsonNode> lines() throws IOException {
        if (!Files.isRegularFile(file)) {
            return List.of();
        }
        try (FileChannel channel = FileChannel.open(file)) {
            byte[] bytes = Channels.newInputStream(channel.position(Math.max(0, channel.size() - 16L * LARGEST)))
                    .readAllBytes();
            return TextFile.plain(new String(bytes, UTF_8))
                    .lines()
                    .filter(line -> !line.isBlank())
                    .map(Json::parse)
                    .toList();
        }
    }

    private static List<DayUsage> known(List<JsonNode> lines) {
        return lines.stream()
                .filter(line -> line.path("version").asInt() == VERSION)
                .flatMap(line -> Stream.ofNullable(DayUsage.of(line)))
                .toList();
    }

    private static String lineOf(DayUsage day) {
        return Json.text(Json.object().put("version", VERSION).setAll(day.json())) + "\n";
    }
}
