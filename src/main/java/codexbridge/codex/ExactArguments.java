package codexbridge.codex;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import codexbridge.base.LauncherScript;
import codexbridge.base.Windows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Passes arguments on byte for byte. The JVM decodes its arguments, and loses bytes that are not valid in its encoding;
 * on Linux they can be read again, and a shell can write them.
 */
public final class ExactArguments {
    private static final char LOST = '\uFFFD';

    private ExactArguments() {}

    /** {@code command}, whose last {@code passedOn} words come, in this order, from this process's own command line. */
    public static List<String> of(List<String> command, int passedOn) {
        if (Windows.IS_HERE) {
            return Windows.forProcessBuilder(command);
        }
        int own = command.size() - passedOn;
        if (command.stream().skip(own).noneMatch(word -> word.indexOf(LOST) >= 0)) {
            return command;
        }
        String[] raw;
        try {
            raw = Files.readString(Path.of("/proc", LauncherScript.parent().orElse("self"), "cmdline"), ISO_8859_1)
                    .split("\0", -1);
        } catch (IOException notLinux) {
            return command;
        }
        List<String> unused = new ArrayList<>(List.of(raw));
        StringBuilder script = new StringBuilder();
        for (String decoded : command.subList(own, command.size())) {
            String word = unused.stream()
                    .filter(bytes -> decoded.indexOf(LOST) >= 0
                            && withoutLost(new String(bytes.getBytes(ISO_8859_1), UTF_8))
                                    .equals(withoutLost(decoded)))
                    .findFirst()
                    .orElse(new String(decoded.getBytes(UTF_8), ISO_8859_1));
            unused.remove(word);
            String octal = word.chars()
                    .mapToObj(c -> Character.isLetter(c) && c < 128
                            ? Character.toString(c)
                            : "\\" + Integer.toOctalString(512 + c).substring(1))
                    .collect(joining());
            // The final dot keeps the shell from trimming line ends.
            script.append("word=$(printf '").append(octal).append(".'); set -- \"$@\" \"${word%.}\"; ");
        }
        return Stream.concat(
                        Stream.of("/bin/sh", "-c", script + "exec \"$@\"", "sh"),
                        command.stream().limit(own))
                .toList();
    }

    /** Decoders differ in how many marks they leave for a run of bad bytes. */
    private static String withoutLost(String word) {
        return word.replaceAll(LOST + "+", String.valueOf(LOST));
    }
}
