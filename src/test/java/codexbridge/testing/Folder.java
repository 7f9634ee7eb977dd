package codexbridge.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A scratch folder in the build directory: Codex refuses to set itself up under the system's temporary folder. */
public record Folder(Path path) implements AutoCloseable {
    public static Folder create() {
        try {
            return new Folder(Files.createTempDirectory(
                    Files.createDirectories(Path.of("target/scratch").toAbsolutePath()), "t"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path resolve(String name) {
        return path.resolve(name);
    }

    public Path write(String name, String text) {
        return write(name, text.getBytes(UTF_8));
    }

    public Path write(String name, byte[] bytes) {
        try {
            Files.createDirectories(resolve(name).getParent());
            return Files.write(resolve(name), bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String read(String name) {
        try {
            return new String(Files.readAllBytes(resolve(name)), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Makes this folder an empty git repository, with no need of git. */
    public void repository(String name) {
        write(name + "/.git/HEAD", "ref: refs/heads/main\n");
        Stream.of("objects", "refs")
                .forEach(part -> resolve(name + "/.git/" + part).toFile().mkdir());
    }

    /** The files and links at or below {@code name}, relative to this folder. */
    public List<String> files(String name) {
        try (Stream<Path> all = Files.exists(resolve(name)) ? Files.walk(resolve(name)) : Stream.empty()) {
            return all.filter(file -> !Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS))
                    .map(file -> path.relativize(file).toString())
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try (Stream<Path> all = Files.walk(path)) {
            all.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
