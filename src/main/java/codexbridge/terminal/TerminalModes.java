package codexbridge.terminal;

import codexbridge.base.Processes;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** The terminal's modes before Codex took it. A TUI that dies by a signal leaves it raw and on the alternate screen. */
public record TerminalModes(String modes) {
    private static final File DEVICE = new File("/dev/tty");

    /** Leaves the alternate screen; turns off keyboard, paste, focus and mouse reporting; shows the cursor; resets colours. */
    private static final String RESET =
            "\033[<u\033[?1049l\033[<u\033[>4;0m\033[?2004l\033[?1004l\033[?1000l\033[?1002l\033[?1003l\033[?1006l\033[?1007l\033[?25h\033[0m\r\n";

    /** Null without a terminal. */
    public static @Nullable TerminalModes save() {
        String modes = stty("-g");
        return modes.matches("[\\w:=]+") ? new TerminalModes(modes) : null;
    }

    public void restore() {
        stty(modes);
        try {
            Files.writeString(DEVICE.toPath(), RESET, StandardOpenOption.WRITE);
        } catch (IOException ignored) {
            // The terminal has gone.
        }
    }

    private static String stty(String argument) {
        return Processes.output(new ProcessBuilder("stty", argument).redirectInput(DEVICE));
    }
}
