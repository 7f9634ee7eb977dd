package codexbridge.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Printable;
import codexbridge.base.UserError;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Asks on stderr, and reads no more of the input than the answer, since the rest may be Codex's. */
public final class Questions {
    private static final int LONGEST_ANSWER = 16 << 10;
    /** How long a paste may take to arrive whole. */
    private static final Duration PASTING = Duration.ofMillis(60);

    private final PrintStream err;
    private final InputStream in = new FileInputStream(FileDescriptor.in);

    public Questions(PrintStream err) {
        this.err = err;
    }

    /** Asks until {@code meaning} takes the answer, which it refuses with a {@link UserError}. Enter alone gives {@code usual}. */
    public <T> T ask(String question, String usual, Function<String, T> meaning) {
        while (true) {
            String answer = line(question + (usual.isEmpty() ? "" : " [" + usual + "]") + ": ");
            try {
                return meaning.apply(answer.isEmpty() ? usual : answer);
            } catch (UserError refused) {
                err.println(WordWrap.of(Printable.of(String.valueOf(refused.getMessage()))));
            }
        }
    }

    public boolean confirm(String question, boolean usual) {
        while (true) {
            String answer = line(question + (usual ? " [Y/n] " : " [y/N] "));
            if (answer.matches("(?i)|y|yes|n|no")) {
                return answer.isEmpty() ? usual : answer.matches("(?i)y|yes");
            }
        }
    }

    /** What is typed, unseen, or what a pipe gives; with any further lines that came with it. */
    public String secret(String question) {
        try (HiddenInput terminal = HiddenInput.begin()) {
            if (terminal == null) {
                return hasConsole() ? fromConsole(question) : requireNonNullElse(read(), "") + rest();
            }
            String answer = line(question + ": ");
            terminal.releaseHalfLines();
            String rest = rest();
            err.println();
            return answer + rest;
        }
    }

    /** Takes the last question and its answer, of this many characters together, off the screen. */
    public void erase(int length) {
        err.print("\033[" + (length / 80 + 1) + "A\r\033[J");
    }

    @SuppressWarnings("SystemConsoleNull") // jvm.options chooses the console that is null without a terminal.
    public static boolean hasConsole() {
        return System.console() != null;
    }

    /** Reads a secret through Java's console, on Windows, which has no stty. */
    private static String fromConsole(String question) {
        return new String(
                requireNonNullElse(requireNonNull(System.console()).readPassword("%s: ", question), new char[0]));
    }

    private String line(String prompt) {
        err.print(WordWrap.of(Printable.of(prompt).stripTrailing()) + " ");
        err.flush();
        String line = read();
        if (line == null) {
            err.println();
            throw new UserError("no answer was given, so nothing was done.");
        }
        return line.strip();
    }

    /** Reads one line, a byte at a time; null at the end of the input. */
    private @Nullable String read() {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        try {
            for (int next = in.read(); next != '\n'; next = in.read()) {
                if (next < 0) {
                    return line.size() == 0 ? null : line.toString(UTF_8);
                }
                if (line.size() == LONGEST_ANSWER) {
                    throw new UserError(
                            "the answer is longer than " + LONGEST_ANSWER + " characters, so nothing was done.");
                }
                line.write(next);
            }
        } catch (IOException closed) {
            return null;
        }
        return line.toString(UTF_8);
    }

    private String rest() {
        LockSupport.parkNanos(PASTING.toNanos());
        try {
            byte[] rest = new byte[Math.min(in.available(), LONGEST_ANSWER)];
            return "\n" + new String(rest, 0, in.readNBytes(rest, 0, rest.length), UTF_8);
        } catch (IOException closed) {
            return "";
        }
    }
}
