package codexbridge.terminal;

import codexbridge.base.Lists;
import codexbridge.base.Printable;
import codexbridge.base.Processes;
import codexbridge.base.Windows;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The person behind a command. {@code interactive} tells that input and output are both a terminal. */
public record Console(PrintStream err, boolean interactive) {
    /** One of our own lines. They go to stderr, so that stdout holds only results. */
    public void say(String line) {
        String text = "codex-bridge: " + Printable.of(line);
        err.println(isOnScreen() ? WordWrap.of(text) : text);
    }

    /** An indented command to be copied. On a terminal a long one goes on after a backslash, with {@code ending} in one piece. */
    public String command(List<String> words, List<String> ending) {
        if (!isOnScreen() || Windows.IS_HERE) {
            return "  " + Processes.commandLine(Lists.concat(words, ending));
        }
        List<String> pieces =
                new ArrayList<>(words.stream().map(Processes::quote).toList());
        pieces.set(0, "  " + pieces.get(0));
        return WordWrap.joined(Lists.append(pieces, Processes.commandLine(ending)), " \\", "    ");
    }

    /** Our lines may go to a terminal although the input or the output does not. Only Linux tells that without a further process. */
    @SuppressWarnings("ReferenceEquality")
    private boolean isOnScreen() {
        if (interactive || err != System.err) {
            return interactive;
        }
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty)\\d*");
        } catch (IOException notLinux) {
            return false;
        }
    }

    public Questions questions() {
        return new Questions(err);
    }
}
