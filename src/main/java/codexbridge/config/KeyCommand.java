package codexbridge.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.base.DaemonThreads;
import codexbridge.base.LauncherScript;
import codexbridge.base.Processes;
import codexbridge.base.UserPaths;
import codexbridge.base.Windows;
import codexbridge.provider.KeySource;
import codexbridge.provider.Secrets;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import com.google.common.cache.Cache;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A key that a program of the user's prints. Nothing that it prints is ever shown, since any of that may be the key. */
final class KeyCommand implements KeySource {
    private static final Duration LIFETIME = Duration.ofMinutes(5);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
    private static final Duration TIME_TO_TYPE = Duration.ofMinutes(2);
    private static final long READ_EVERY_MILLIS = 10;
    private static final int LONGEST_OUTPUT = 16 << 10;

    /** An older key has long expired, and no request has it. */
    private static final int MOST_MASKED = 64;

    private final List<String> command;
    private final Variables variables;
    private final Duration patience;
    private final InstantSource clock;
    private final Cache<String, String> printed = Caches.ofEntries(MOST_MASKED);
    private @Nullable Run latest;

    /** The key that the user may have typed a passphrase for. */
    private volatile @Nullable String unlocked;

    private enum Purpose {
        UNLOCK,
        TURN,
        RENEWAL
    }

    /** One run of the command, on a thread of its own. All turns that need it meanwhile share it, and its failure. */
    private final class Run {
        final boolean isRenewal;
        final CompletableFuture<String> key;
        private volatile Instant expiry = Instant.MAX;
        private volatile long end;

        Run(Purpose purpose) {
            this.isRenewal = purpose == Purpose.RENEWAL;
            this.key = CompletableFuture.supplyAsync(
                    () -> {
                        try {
                            return fetch(purpose);
                        } finally {
                            expiry = clock.instant().plus(LIFETIME);
                            end = System.nanoTime();
                        }
                    },
                    DaemonThreads.each("key"));
        }

        boolean ranDuring(Cancellation turn) {
            return turn.beganBefore(end);
        }

        boolean hasFreshKey() {
            return !key.isCompletedExceptionally() && clock.instant().isBefore(expiry);
        }
    }

    /** {@code timeout} is the profile's. */
    KeyCommand(List<String> command, Variables variables, Duration timeout, InstantSource clock) {
        this.command = command;
        this.variables = variables;
        this.patience = timeout.compareTo(LONGEST_WAIT) < 0 ? timeout : LONGEST_WAIT;
        this.clock = clock;
    }

    /** The keys that the command has printed, and those that it will print. */
    Secrets secrets() {
        return new Secrets(
                Set.of(), Set.of(), List.of(() -> List.copyOf(printed.asMap().values())));
    }

    /** The command for messages, without its arguments, which may be secret. */
    String name() {
        return "the command `" + command.get(0) + "`";
    }

    @Override
    public String key(Cancellation turn) {
        return turn.await(runUnless(run -> run.hasFreshKey() || run.ranDuring(turn), Purpose.TURN));
    }

    @Override
    public void unlock() {
        new Cancellation().await(runUnless(Run::hasFreshKey, Purpose.UNLOCK));
    }

    @Override
    public boolean renew(String refused, Cancellation turn) {
        Predicate<Run> isNewer = run -> (run.isRenewal && run.ranDuring(turn))
                || (run.hasFreshKey() && !run.key.getNow("").equals(refused));
        return !turn.await(runUnless(isNewer, Purpose.RENEWAL)).equals(refused);
    }

    private synchronized CompletableFuture<String> runUnless(Predicate<Run> serves, Purpose purpose) {
        if (latest == null || (latest.key.isDone() && !serves.test(latest))) {
            latest = new Run(purpose);
        }
        return latest.key;
    }

    private String fetch(Purpose purpose) {
        boolean atTerminal = purpose == Purpose.UNLOCK && Processes.inputIsTerminal();
        String known = unlocked;
        try {
            String key = checked(run(purpose, atTerminal));
            unlocked = atTerminal || known != null ? key : null;
            return key;
        } catch (Failure failure) {
            // A store that has locked itself again cannot ask now, and its key still holds.
            if (purpose == Purpose.TURN && known != null) {
                return known;
            }
            throw failure;
        }
    }

    private List<String> words() {
        List<String> words = new ArrayList<>(command);
        words.replaceAll(word -> UserPaths.withHome(word, variables.environment()));
        if (!Windows.IS_HERE) {
            return words;
        }
        // Windows would look for it in the working folder, and only as an .exe, which gcloud and az are not.
        File program = new File(words.get(0));
        Map<String, String> where = program.getParent() == null
                ? variables.environment()
                : Map.of(
                        "PATH",
                        Path.of(requireNonNullElse(variables.folder(), "").toString())
                                .resolve(program.getParent())
                                .toString());
        words.set(
                0,
                Windows.find(program.getName(), where)
                        .orElseThrow(() -> failure("was not found"))
                        .toString());
        return Windows.forProcessBuilder(words);
    }

    private String run(Purpose purpose, boolean atTerminal) {
        Duration limit = atTerminal ? TIME_TO_TYPE : patience;
        ProcessBuilder builder = new ProcessBuilder(words()).redirectError(ProcessBuilder.Redirect.DISCARD);
        // In the working folder, a relative name could mean a program of a cloned repository.
        builder.directory(variables.folder()).environment().putAll(variables.environment());
        LauncherScript.undoIn(builder.environment());
        if (atTerminal) {
            // pass finds the terminal for gpg by its input.
            builder.redirectInput(ProcessBuilder.Redirect.INHERIT);
        } else if (purpose != Purpose.UNLOCK) {
            // gpg would draw its question over Codex.
            builder.environment().remove("GPG_TTY");
        }
        Process process;
        try {
            process = builder.start();
        } catch (IOException e) {
            throw failure("cannot be started ("
                    + String.valueOf(requireNonNullElse(e.getCause(), e).getMessage())
                            .replaceFirst("^error=\\d+, ", "") + ")");
        }
        try (InputStream output = process.getInputStream()) {

            process.getOutputStream().close();
            ByteArrayOutputStream start = new ByteArrayOutputStream();
            long deadline = System.nanoTime() + limit.toNanos();
            for (boolean ended = false; !ended; ) {
                ended = process.waitFor(READ_EVERY_MILLIS, TimeUnit.MILLISECONDS);
                // A full pipe would hold it up, and an agent that it has left running may keep the pipe open.
                byte[] more = output.readNBytes(output.available());
                start.write(more, 0, Math.min(more.length, LONGEST_OUTPUT - start.size()));
                if (!ended && System.nanoTime() - deadline > 0) {
                    throw failure("did not end within " + Math.max(1, limit.toSeconds()) + " s, and was killed");
                }
            }
            if (process.exitValue() != 0) {
                throw failure("ended with status " + process.exitValue());
            }
            return start.toString(ISO_8859_1).strip();
        } catch (IOException | InterruptedException e) {
            throw failure("could not be read");
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
    }

    /** A password store's entry has its secret on the first line, and then notes. */
    private String checked(String all) {
        String first = all.lines().findFirst().orElse("").strip();
        String output = Secrets.isKey(first) ? first : all;
        if (output.isEmpty()) {
            throw failure("ended with status 0, but printed nothing");
        }
        if (output.length() >= LONGEST_OUTPUT || !output.chars().allMatch(c -> c > ' ' && c <= '~')) {
            throw failure("printed more than a key, which is one word of plain ASCII");
        }
        printed.put(output, output);
        return output;
    }

    private Failure failure(String what) {
        return new Failure(
                Failure.Kind.ACCOUNT,
                "its api_key_command, `" + command.get(0) + "`, " + what + ". Run it yourself to see why.");
    }
}
