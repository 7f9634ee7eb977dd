package codexbridge.doctor;

import java.io.PrintStream;
import java.util.Locale;

/** Prints a line for each check, within 80 columns. On a terminal it also shows what is being waited for. */
public record ProgressLines(PrintStream out, boolean terminal, boolean colour) implements Doctor.Progress {
    private static final int WIDTH = 80;
    private static final String INDENT = "      ";
    private static final String CLEAR_LINE = "\r\033[K";

    @Override
    public void waitingFor(String id) {
        if (terminal) {
            out.print(CLEAR_LINE + "....  " + id);
            out.flush();
        }
    }

    @Override
    public void finished(Result result) {
        String time = result.millis() < 10_000 ? result.millis() + " ms" : result.millis() / 1000 + " s";
        String head = String.format(Locale.ROOT, "  %-19s %-8s %7s", result.id(), result.mode(), time);
        String detail = result.verdict().detail();
        boolean fits =
                result.status().length() + head.length() + 2 + detail.length() <= WIDTH && !detail.contains("\n");
        out.println((terminal ? CLEAR_LINE : "") + status(result) + head + (fits ? "  " + detail : ""));
        if (!fits) {
            detail.replace(" Fix: ", "\nFix: ").lines().forEach(this::wrap);
        }
    }

    @Override
    public void note(String text) {
        out.print(terminal ? CLEAR_LINE : "");
        text.lines().forEach(this::wrap);
    }

    private String status(Result result) {
        int code = switch (result.verdict().status()) {
            case PASS -> 32;
            case WARN -> 33;
            case FAIL -> 31;
            case SKIP -> 2;
        };
        return colour ? "\033[" + code + "m" + result.status() + "\033[0m" : result.status();
    }

    private void wrap(String paragraph) {
        int room = WIDTH - INDENT.length();
        String rest = paragraph;
        while (rest.length() > room) {
            int space = rest.lastIndexOf(' ', room);
            int cut = space > 0 ? space : room;
            out.println(INDENT + rest.substring(0, cut));
            rest = rest.substring(cut).stripLeading();
        }
        out.println(INDENT + rest);
    }
}
