package codexbridge.terminal;

import codexbridge.base.Processes;
import org.jspecify.annotations.Nullable;

/** Keeps what is typed off the screen until it is closed, or until Ctrl-C ends the process. */
public final class HiddenInput implements AutoCloseable {
    private final String modes;
    private final Thread onExit = new Thread(this::restore);

    private HiddenInput(String modes) {
        this.modes = modes;
    }

    /** Null unless our input is a terminal that {@code stty} can set. */
    public static @Nullable HiddenInput begin() {
        String modes = stty("-g");
        if (!modes.matches("[\\w:=]+")) {
            return null;
        }
        HiddenInput input = new HiddenInput(modes);
        Runtime.getRuntime().addShutdownHook(input.onExit);
        stty("-echo");
        return input;
    }

    /** From now on, input can be read before its line has ended. */
    public void releaseHalfLines() {
        stty("-icanon");
    }

    @Override
    public void close() {
        restore();
        Runtime.getRuntime().removeShutdownHook(onExit);
    }

    private void restore() {
        stty(modes);
    }

    private static String stty(String argument) {
        return Processes.output(new ProcessBuilder("stty", argument).redirectInput(ProcessBuilder.Redirect.INHERIT));
    }
}
