package codexbridge.cli;

import codexbridge.base.Printable;
import codexbridge.config.Home;
import codexbridge.terminal.Questions;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;

/** What a command sees of the world. {@code interactive} tells that input and output are both a terminal. */
public record Context(Home home, PrintStream out, PrintStream err, boolean interactive) {

    static Context ofProcess() {
        return new Context(
                new Home(System.getenv(), Path.of("").toAbsolutePath()),
                System.out,
                System.err,
                Questions.hasConsole());
    }

    Map<String, String> environment() {
        return home.environment();
    }

    /** One of our own lines. They go to stderr, so that stdout holds only results. */
    void say(String line) {
        err.println("codex-bridge: " + Printable.of(line));
    }

    Context with(Home other) {
        return new Context(other, out, err, interactive);
    }

    Questions questions() {
        return new Questions(err);
    }

    boolean hasColour() {
        return interactive
                && environment().getOrDefault("NO_COLOR", "").isEmpty()
                && !"dumb".equals(environment().get("TERM"));
    }
}
