package codexbridge.terminal;

import codexbridge.base.Processes;
import codexbridge.base.Windows;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** A terminal's modes as they once were, to be put back. */
public record TerminalModes(ProcessBuilder.Redirect terminal, String modes) {
    private static final File DEVICE = new File("/dev/tty");
    /** Leaves the alternate screen; turns off keyboard, paste, focus and mouse reporting; shows the cursor; resets colours. */
    private static final String RESET =
            "\033[<u\033[?1049l\033[<u\033[>4;0m\033[?2004l\033[?1004l\033[?1000l\033[?1002l\033[?1003l\033[?1006l\033[?1007l\033[?25h\033[0m\r\n";

    /** Those of the process's terminal, if it has one. */
    public static @Nullable TerminalModes save() {
        return save(ProcessBuilder.Redirect.from(DEVICE));
    }

    static @Nullable TerminalModes save(ProcessBuilder.Redirect terminal) {
        String modes = Windows.IS_HERE ? "" : new TerminalModes(terminal, "").stty("-g");
        return modes.matches("[\\w:=]+") ? new TerminalModes(terminal, modes) : null;
    }

    /** A TUI that dies by a signal leaves the terminal raw and on the alternate screen. */
    public void restoreWithScreen() {
        restore();
        try {
            Files.writeString(DEVICE.toPath(), RESET, StandardOpenOption.WRITE);
        } catch (IOException ignored) {
            // The terminal has gone.
        }
    }

    void restore() {
        stty(modes);
    }

    String stty(String argument) {
        return Processes.output(new ProcessBuilder("stty", argument).redirectInput(terminal));
    }
}
