package codexbridge.codex;

import codexbridge.base.Windows;
import codexbridge.files.TextFile;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code codex.cmd} that npm, pnpm or Yarn writes on Windows. cmd.exe would rewrite its arguments, so what it starts is run directly. */
final class BatchWrapper {
    private static final Pattern TARGET =
            Pattern.compile("(?i)\"(?:%~dp0|%dp0%|(?=[a-z]:\\\\))\\\\?([^\"%*?<>|\\x00-\\x1f]*codex\\.(?:js|cmd))\"");

    /** Yarn's wrapper calls a second one. */
    private static final int MOST_WRAPPERS = 3;

    private BatchWrapper() {}

    /** Node and Codex's script; empty if either cannot be found. */
    static Optional<List<String>> commandOf(Path wrapper, Map<String, String> environment) {
        Optional<Path> node = Optional.of(wrapper.resolveSibling("node.exe"))
                .filter(Files::isRegularFile)
                .or(() -> Windows.find("node.exe", environment));
        return scriptOf(wrapper, MOST_WRAPPERS)
                .flatMap(script -> node.map(program -> List.of(program.toString(), script.toString())));
    }

    private static Optional<Path> scriptOf(Path wrapper, int depth) {
        Stream<String> named = TARGET.matcher(TextFile.readLeniently(wrapper))
                .results()
                .map(target -> target.group(1).replace('\\', '/'));
        return Stream.concat(
                        named, Stream.of("node_modules/@openai/codex/bin/codex.js", "../@openai/codex/bin/codex.js"))
                .flatMap(target -> beside(wrapper, target).stream())
                .flatMap(file -> file.toString().endsWith(".js")
                        ? Stream.of(file)
                        : depth > 1 ? scriptOf(file, depth - 1).stream() : Stream.empty())
                .findFirst();
    }

    private static Optional<Path> beside(Path wrapper, String target) {
        try {
            return Optional.of(wrapper.resolveSibling(target).normalize()).filter(Files::isRegularFile);
        } catch (InvalidPathException noPath) {
            return Optional.empty();
        }
    }
}
