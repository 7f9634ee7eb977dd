package codexbridge.codex;

import codexbridge.base.Processes;
import codexbridge.base.Signals;
import codexbridge.base.UserError;
import codexbridge.terminal.TerminalModes;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives the terminal to Codex and outlives it, whatever signal comes, so that the clean-up always runs. */
public final class Foreground implements ProcessRunner {
    /** Ctrl-C reaches Codex directly, so a SIGINT is passed on only if Codex has not ended by then. */
    private static final Duration OWN_INTERRUPT = Duration.ofMillis(300);

    private static final Duration BEFORE_KILLING = Duration.ofSeconds(5);

    private final Set<ProcessHandle> descendants = ConcurrentHashMap.newKeySet();
    private @Nullable Process codex;
    private volatile Signals.@Nullable Signal received;

    /** From here on, a signal no longer ends this process. */
    public Foreground() {
        Signals.onEnd(this::receive);
    }

    @Override
    public int run(ProcessBuilder builder, boolean fullScreen, Consumer<Process> started) throws InterruptedException {
        TerminalModes terminal = fullScreen ? TerminalModes.save() : null;
        Process process;
        synchronized (this) {
            Signals.Signal early = received;
            if (early != null) {
                return early.exitStatus();
            }
            try {
                process = builder.start();
            } catch (IOException e) {
                throw new UserError(127, "cannot start Codex: " + e.getMessage() + ". Check its installation.", e);
            }
            codex = process;
        }
        started.accept(process);
        int status = process.waitFor();
        descendants.forEach(Processes::kill);
        if (terminal != null && isSignalled(status)) {
            terminal.restoreWithScreen();
        }
        return status;
    }

    public static boolean isSignalled(int status) {
        return status > 128;
    }

    private void receive(Signals.Signal signal) {
        Process process;
        synchronized (this) {
            received = signal;
            process = codex;
        }
        if (process == null) {
            return;
        }
        // Once Codex has gone, its children can no longer be found through it.
        process.descendants().forEach(descendants::add);
        if (signal == Signals.Signal.INT && endsWithin(process, OWN_INTERRUPT)) {
            return;
        }
        if (signal == Signals.Signal.TERM) {
            process.destroy();
        } else {
            Signals.send(signal, process.pid());
        }
        if (signal != Signals.Signal.INT && !endsWithin(process, BEFORE_KILLING)) {
            Processes.kill(process.toHandle());
        }
    }

    private static boolean endsWithin(Process process, Duration time) {
        try {
            return process.waitFor(time.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
