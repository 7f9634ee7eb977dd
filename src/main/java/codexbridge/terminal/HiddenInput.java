package codexbridge.terminal;

import org.jspecify.annotations.Nullable;

/** Keeps what is typed off the screen until it is closed, or until Ctrl-C ends the process. */
record HiddenInput(TerminalModes before, Thread onExit) implements AutoCloseable {
    /** Turns the echo off, provided that our input is a terminal that {@code stty} can set. */
    static @Nullable HiddenInput begin() {
        TerminalModes before = TerminalModes.save(ProcessBuilder.Redirect.INHERIT);
        if (before == null) {
            return null;
        }
        Thread onExit = new Thread(before::restore);
        Runtime.getRuntime().addShutdownHook(onExit);
        before.stty("-echo");
        return new HiddenInput(before, onExit);
    }

    /** From now on, input can be read before its line has ended. */
    void releaseHalfLines() {
        before.stty("-icanon");
    }

    @Override
    public void close() {
        before.restore();
        Runtime.getRuntime().removeShutdownHook(onExit);
    }
}
