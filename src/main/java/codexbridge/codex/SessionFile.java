package codexbridge.codex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import io.airlift.compress.MalformedInputException;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the lines of a file in which Codex has saved a conversation, whatever has become of it. */
final class SessionFile {
    private static final int LONGEST_LINE = 32 << 20;

    /** A crash can leave a few zeros after the last line. So many mean that the file is ruined. */
    private static final int RUINOUS_ZEROS = 1 << 20;

    private static final Pattern FOLDER = Pattern.compile("\"cwd\":(\"(?:[^\"\\\\]++|\\\\.)*+\")");

    private SessionFile() {}

    /** The files of all sessions, which lie in a folder for each year, month and day. */
    static List<Path> allIn(Path codexHome) {
        Stream<File> level = Stream.of(codexHome.resolve("sessions").toFile());
        for (int depth = 0; depth < 4; depth++) {
            level = level.flatMap(folder -> Stream.of(requireNonNullElse(folder.listFiles(), new File[0])));
        }
        return level.filter(file -> file.getName().startsWith("rollout-")
                        && (file.getName().endsWith(".jsonl") || file.getName().endsWith(".jsonl.zst")))
                .map(File::toPath)
                .toList();
    }

    /** The working folder, if the first bytes tell it. The rest of that line is a whole prompt, which takes far longer to read. */
    static Optional<String> glanceAtFolder(Path file) {
        try (InputStream in = open(file)) {
            Matcher folder = FOLDER.matcher(new String(in.readNBytes(1024), UTF_8));
            return folder.find()
                    ? Optional.ofNullable(Json.parse(folder.group(1)).textValue())
                    : Optional.empty();
        } catch (IOException | MalformedInputException unreadable) {
            return Optional.empty();
        }
    }

    /** The first line that is wanted. One that is too long to hold counts as empty, and zeros end the file. */
    static Optional<String> firstLine(Path file, Predicate<String> wanted) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        byte[] buffer = new byte[1 << 15];
        try (InputStream in = open(file)) {
            for (int count = in.read(buffer); count > 0 && buffer[0] != 0; count = in.read(buffer)) {
                for (int start = 0, end = 0; end <= count; end++) {
                    if (end < count && buffer[end] != '\n') {
                        continue;
                    }
                    line.write(buffer, start, line.size() < LONGEST_LINE ? end - start : 0);
                    start = end + 1;
                    if (end < count) {
                        String text = line.size() < LONGEST_LINE ? line.toString(UTF_8) : "";
                        if (wanted.test(text)) {
                            return Optional.of(text);
                        }
                        line.reset();
                    }
                }
            }
            return Optional.of(line.toString(UTF_8)).filter(wanted);
        } catch (IOException | MalformedInputException unreadable) {
            return Optional.empty();
        }
    }

    static void forEachLine(Path file, Consumer<String> reader) {
        var unused = firstLine(file, line -> {
            reader.accept(line);
            return false;
        });
    }

    static boolean endsInZeros(Path file) {
        try (FileChannel channel = FileChannel.open(file)) {
            return channel.size() > RUINOUS_ZEROS
                    && Arrays.equals(
                            Channels.newInputStream(channel.position(channel.size() - RUINOUS_ZEROS))
                                    .readAllBytes(),
                            new byte[RUINOUS_ZEROS]);
        } catch (IOException unreadable) {
            return false;
        }
    }

    /** Codex compresses a file once it is old. */
    private static InputStream open(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new NoSuchFileException(file.toString());
        }
        InputStream in = Files.newInputStream(file);
        return file.toString().endsWith(".zst") ? new ZstdInputStream(in) : in;
    }
}
