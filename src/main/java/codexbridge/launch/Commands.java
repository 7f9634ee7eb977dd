package codexbridge.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.concurrent.TimeUnit;

/** Runs small helper commands. */
final class Commands {
    private static final long PATIENCE_SECONDS = 20;

    private Commands() {}

    /** What the command prints, which must be little; or why it could not be run. */
    static String output(ProcessBuilder builder) {
        try {
            Process process = builder.start();
            process.getOutputStream().close();
            if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                process.destroyForcibly();
                return "no answer in " + PATIENCE_SECONDS + " s";
            }
            return new String(process.getInputStream().readAllBytes(), UTF_8).strip();
        } catch (IOException | InterruptedException e) {
            return String.valueOf(e.getMessage());
        }
    }

    /** One word for a POSIX shell. */
    static String quote(String word) {
        return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
