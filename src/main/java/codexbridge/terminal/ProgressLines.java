package codexbridge.terminal;

import java.io.PrintStream;
import java.util.List;

/** Prints a line for each step, within 80 columns. On a terminal it also shows what is being waited for. */
public record ProgressLines(PrintStream out, boolean terminal, boolean colour) {
    private static final int WIDTH = 80;
    private static final String INDENT = "      ";
    private static final String CLEAR_LINE = "\r\033[K";

    public void waitingFor(String id) {
        if (terminal) {
            out.print(CLEAR_LINE + "....  " + id);
            out.flush();
        }
    }

    /** {@code colourCode} is the terminal's for the status. Details that do not fit beside the head go under it, each from a new line. */
    public void finished(String status, int colourCode, String head, List<String> details) {
        String detail = String.join(" ", details);
        boolean fits = status.length() + head.length() + 2 + detail.length() <= WIDTH && !detail.contains("\n");
        out.println((terminal ? CLEAR_LINE : "")
                + (colour ? "\033[" + colourCode + "m" + status + "\033[0m" : status)
                + head
                + (fits ? "  " + detail : ""));
        if (!fits) {
            details.stream().flatMap(String::lines).forEach(this::wrap);
        }
    }

    public void note(String text) {
        out.print(terminal ? CLEAR_LINE : "");
        text.lines().forEach(this::wrap);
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
