package codexbridge.setup;

import codexbridge.adapter.AdapterFactory;
import codexbridge.config.Home;
import codexbridge.discovery.Discovery;
import codexbridge.terminal.Console;
import codexbridge.terminal.Questions;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;

/** What a command sees of the world. {@code interactive} tells that input and output are both a terminal. */
public record Context(Home home, PrintStream out, PrintStream err, boolean interactive) {

    public static Context ofProcess() {
        return new Context(
                new Home(System.getenv(), Path.of("").toAbsolutePath()),
                System.out,
                System.err,
                Questions.hasConsole());
    }

    public Map<String, String> environment() {
        return home.environment();
    }

    public Console console() {
        return new Console(err, interactive);
    }

    public void say(String line) {
        console().say(line);
    }

    public Discovery discovery() {
        return new AdapterFactory(home, this::say).discovery();
    }

    public Context with(Home other) {
        return new Context(other, out, err, interactive);
    }

    public Questions questions() {
        return console().questions();
    }

    public boolean hasColour() {
        return interactive
                && environment().getOrDefault("NO_COLOR", "").isEmpty()
                && !"dumb".equals(environment().get("TERM"));
    }
}
