package codexbridge.editor;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.DaemonThreads;
import codexbridge.base.Processes;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import okio.BufferedSource;
import okio.Okio;
import org.jspecify.annotations.Nullable;

/** Passes lines between our own input and output and Codex's, byte for byte unless the guard changes one. */
public final class AppServerProxy {
    /** For Codex to end once the host has gone, and for its last lines to get out. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** A Codex that leaves so much unread has hung. */
    private static final long MOST_UNREAD_BYTES = 256 << 20;

    private interface Lines {
        void accept(byte[] line) throws IOException;
    }

    private final AppServerGuard guard;
    private final OutputStream toHost = new FileOutputStream(FileDescriptor.out);
    private final Executor toCodex = Executors.newSingleThreadExecutor(work -> DaemonThreads.thread("to-codex", work));
    private final AtomicLong unread = new AtomicLong();
    private @Nullable Thread answers;

    public AppServerProxy(AppServerGuard guard) {
        this.guard = guard;
    }

    public void connect(Process codex) {

        answers = pump(
                codex.getInputStream(),
                codex,
                line -> write(
                        guard.awaitsAnswer()
                                        && Json.parse(line) instanceof ObjectNode message
                                        && guard.fromCodex(message)
                                ? lineOf(message)
                                : line,
                        toHost));
        pump(new FileInputStream(FileDescriptor.in), codex, line -> {
            AppServerGuard.Change change =
                    Json.parse(line) instanceof ObjectNode message ? guard.fromHost(message) : null;
            if (change != null && change.isAnswer()) {
                write(lineOf(change.message()), toHost);
            } else {
                sendLater(change == null ? line : lineOf(change.message()), codex);
            }
        });
    }

    public void finish() throws InterruptedException {
        if (answers != null) {
            answers.join(PATIENCE.toMillis());
        }
    }

    /** A write to a Codex that is not reading would block, and the host's end would go unnoticed. */
    private void sendLater(byte[] line, Process codex) throws IOException {
        if (unread.addAndGet(line.length) > MOST_UNREAD_BYTES) {
            throw new IOException("Codex does not read");
        }
        toCodex.execute(() -> {
            try {
                write(line, codex.getOutputStream());
            } catch (IOException gone) {
                end(codex);
            }
            unread.addAndGet(-line.length);
        });
    }

    /** Copies lines on a thread of its own. When either direction ends, so does Codex. */
    private Thread pump(InputStream from, Process codex, Lines to) {
        Thread thread = DaemonThreads.thread("relay", () -> {
            try {
                copy(from, to);
            } catch (IOException gone) {
                // The other side has closed.
            } finally {
                end(codex);
            }
        });
        thread.start();
        return thread;
    }

    private static void copy(InputStream from, Lines to) throws IOException {
        BufferedSource source = Okio.buffer(Okio.source(from));
        while (!source.exhausted()) {
            long end = source.indexOf((byte) '\n');
            to.accept(end < 0 ? source.readByteArray() : source.readByteArray(end + 1));
        }
    }

    private void end(Process codex) {

        CompletableFuture.delayedExecutor(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> Processes.kill(codex.toHandle()));
        toCodex.execute(() -> {
            try {
                codex.getOutputStream().close();
            } catch (IOException ignored) {
                // It has ended already.
            }
        });
    }

    private static void write(byte[] line, OutputStream out) throws IOException {
        synchronized (out) {
            out.write(line);
            out.flush();
        }
    }

    private static byte[] lineOf(JsonNode message) {
        return (Json.text(message) + "\n").getBytes(UTF_8);
    }
}
