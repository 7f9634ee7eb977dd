package codexbridge.cli;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import codexbridge.config.Home;
import codexbridge.files.UserError;
import codexbridge.turn.Printable;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What a command sees of the world. {@code interactive} tells that input and output are both a terminal. */
record Context(Home home, PrintStream out, PrintStream err, boolean interactive) {
    @SuppressWarnings("SystemConsoleNull") // jvm.options chooses the console that is null without a terminal.
    static Context ofProcess() {
        return new Context(
                new Home(System.getenv(), Path.of("").toAbsolutePath()),
                System.out,
                System.err,
                System.console() != null);
    }

    Map<String, String> environment() {
        return home.environment();
    }

    /** One of our own lines. They go to stderr, so that stdout holds only results. */
    void say(String line) {
        err.println("codex-bridge: " + Printable.of(line));
    }

    /** Asks on the terminal until the answer is clear. A bare Enter is yes. */
    boolean confirm(String question) {
        while (true) {
            String answer = requireNonNull(System.console()).readLine("codex-bridge: %s [Y/n] ", question);
            if (answer == null) {
                throw new UserError("no answer was given, so nothing was started.");
            }
            if (answer.strip().matches("(?i)|y|yes|n|no")) {
                return !answer.strip().matches("(?i)no?");
            }
        }
    }

    boolean hasColour() {
        return interactive
                && environment().getOrDefault("NO_COLOR", "").isEmpty()
                && !"dumb".equals(environment().get("TERM"));
    }

    /** Prints rows in aligned columns. */
    void printTable(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> row : rows) {
            out.println(IntStream.range(0, widths.length)
                    .mapToObj(column -> row.get(column)
                            + " ".repeat(widths[column] - row.get(column).length()))
                    .collect(joining("  "))
                    .stripTrailing());
        }
    }
}
