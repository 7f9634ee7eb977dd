package codexbridge.base;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What starting a program takes on Windows, where a command is one line of text and a bare name means the working folder first. */
public final class Windows {
    public static final boolean IS_HERE = File.separatorChar == '\\';

    private static final List<String> PROGRAM_ENDINGS = List.of(".exe", ".com", ".cmd", ".bat");

    private Windows() {}

    /** The program of this name in a folder of PATH. */
    public static Optional<Path> find(String name, Map<String, String> environment) {
        boolean hasEnding = PROGRAM_ENDINGS.stream().anyMatch(name.toLowerCase(Locale.ROOT)::endsWith);
        return UserPaths.searchPath(environment).stream()
                .flatMap(folder -> (hasEnding ? Stream.of("") : PROGRAM_ENDINGS.stream())
                        .map(ending -> new File(folder, name + ending)))
                .filter(File::isFile)
                .map(File::toPath)
                .findFirst();
    }

    /** The command as {@link ProcessBuilder} must be given it. That would take a word's own outer quotes for quoting. */
    public static List<String> forProcessBuilder(List<String> command) {
        return Stream.concat(command.stream().limit(1), command.stream().skip(1).map(Windows::quote))
                .toList();
    }

    /** One word, by the rules of Microsoft's C library: only the backslashes before a quote are doubled. */
    public static String quote(String word) {
        if (word.matches("[\\w@+=:./\\\\-]+")) {
            return word;
        }
        StringBuilder quoted = new StringBuilder("\"");
        int backslashes = 0;
        for (int i = 0; i < word.length(); i++) {
            char next = word.charAt(i);
            quoted.append("\\".repeat(next == '"' ? backslashes + 1 : 0)).append(next);
            backslashes = next == '\\' ? backslashes + 1 : 0;
        }
        return quoted.append("\\".repeat(backslashes)).append('"').toString();
    }
}
