package codexbridge.codex;

import java.util.function.Consumer;

/** Starts Codex, and returns its exit status when it has ended. */
public interface ProcessRunner {
    /** {@code fullScreen} tells that Codex may change the terminal's modes; {@code started} is given its process. */
    int run(ProcessBuilder codex, boolean fullScreen, Consumer<Process> started) throws InterruptedException;
}
