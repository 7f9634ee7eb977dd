package codexbridge.base;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Runs small commands, ends processes, and quotes words for a shell. */
public final class Processes {
    private static final long PATIENCE_SECONDS = 20;

    private Processes() {}

    /** What the command prints; or why it could not be run. */
    public static String output(ProcessBuilder builder) {
        try {
            Process process = builder.start();
            process.getOutputStream().close();
            // A full pipe would hold it up.
            FutureTask<byte[]> printed = new FutureTask<>(process.getInputStream()::readAllBytes);
            DaemonThreads.thread("output", printed).start();
            try {
                return new String(printed.get(PATIENCE_SECONDS, TimeUnit.SECONDS), UTF_8).strip();
            } catch (TimeoutException e) {
                process.destroyForcibly();
                return "no answer in " + PATIENCE_SECONDS + " s";
            }
        } catch (IOException | InterruptedException | ExecutionException e) {
            return String.valueOf(e.getMessage());
        }
    }

    /** Java's own console also needs the output to be a terminal. */
    public static boolean inputIsTerminal() {
        return !Windows.IS_HERE
                && output(new ProcessBuilder("sh", "-c", "test -t 0 && echo yes")
                                .redirectInput(ProcessBuilder.Redirect.INHERIT))
                        .equals("yes");
    }

    /** Kills a process and all that it started. */
    public static void kill(ProcessHandle process) {
        List<ProcessHandle> below = process.descendants().toList();
        process.destroyForcibly();
        below.forEach(ProcessHandle::destroyForcibly);
    }

    /** Words as this system's shell must be given them. */
    public static String commandLine(List<String> words) {
        return words.stream()
                .map(Windows.IS_HERE ? Windows::quote : Processes::quote)
                .collect(joining(" "));
    }

    /** One word for a POSIX shell. */
    public static String quote(String word) {
        return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
