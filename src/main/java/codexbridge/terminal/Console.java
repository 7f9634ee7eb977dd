package codexbridge.terminal;

import codexbridge.base.Printable;
import java.io.PrintStream;

/** The person behind a command. {@code interactive} tells that input and output are both a terminal. */
public record Console(PrintStream err, boolean interactive) {
    /** One of our own lines. They go to stderr, so that stdout holds only results. */
    public void say(String line) {
        err.println("codex-bridge: " + Printable.of(line));
    }

    public Questions questions() {
        return new Questions(err);
    }
}
