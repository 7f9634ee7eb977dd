package codexbridge.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.ByteOrderMarks;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import javax.net.ssl.SSLException;
import okhttp3.Response;
import okio.BufferedSource;
import okio.ByteString;
import okio.Options;

/** A provider's response, from its status on. Closing it gives the connection back. */
public final class Reply implements AutoCloseable {
    private static final int LARGEST_EVENT = 32 << 20;
    private static final int LARGEST_REPLY = 256 << 20;
    private static final int LARGEST_ERROR = 64 << 10;
    private static final int FIRST_ROOM = 16 << 10;
    private static final Options BYTE_ORDER_MARK = Options.of(ByteString.encodeUtf8(ByteOrderMarks.MARK));
    private static final byte[] DONE = "[DONE]".getBytes(UTF_8);

    private final Response response;
    private final BufferedSource source;
    private final Duration silence;
    private final Runnable onClose;

    Reply(Response response, Duration silence, Runnable onClose) {
        this.onClose = onClose;
        this.response = response;
        this.source = response.body().source();
        this.silence = silence;
    }

    public int status() {
        return response.code();
    }

    public boolean isSuccess() {
        return response.isSuccessful();
    }

    /** The headers, by lower-case name. */
    public Map<String, String> headers() {
        Map<String, String> headers = new HashMap<>();
        response.headers()
                .forEach(header -> headers.put(header.getFirst().toLowerCase(Locale.ROOT), header.getSecond()));
        return headers;
    }

    /** As much of an error's body as can be read. */
    public String errorText() {
        try {
            source.request(LARGEST_ERROR);
        } catch (IOException ignored) {
            // The status says enough.
        }
        return source.getBuffer().readUtf8();
    }

    /**
     * Hands each JSON payload to {@code payloads} until that returns true. The body may be an event stream or one JSON
     * document, whichever was asked for; a document that is a list gives its elements.
     *
     * @param beforeWaiting runs whenever all that has arrived has been handed over
     * @return whether the body ended on purpose, as opposed to just stopping
     */
    public boolean read(Predicate<JsonNode> payloads, Runnable beforeWaiting) {
        Sockets.BEFORE_WAITING.set(beforeWaiting);
        try {
            return switch (firstByte()) {
                case '{', '[' -> readDocument(payloads);
                case '<' ->
                    throw new Failure(
                            Failure.Kind.PROVIDER_FAULT,
                            FailureId.WRONG_ADDRESS,
                            "it answered with a web page instead of JSON. Check the base URL.");
                default -> readEvents(payloads);
            };
        } catch (MemoryBudget.Exhausted exhausted) {
            throw Failure.noRoom(exhausted, true);
        } catch (InterruptedIOException e) {
            if (source.timeout().hasDeadline()) {
                return false;
            }
            throw silent(silence);
        } catch (IOException broken) {
            // A connection that is only cut may already have brought the whole answer.
            if (broken instanceof SSLException && !(broken.getCause() instanceof IOException)) {
                throw new Failure(
                        Failure.Kind.UNREACHABLE,
                        "TLS failed within its answer (" + broken.getMessage() + "). Check the network and any proxy.");
            }
            return false;
        } finally {
            Sockets.BEFORE_WAITING.remove();
        }
    }

    /** Has {@link #read} return after this time, whether the body has ended or not. */
    public void stopReadingIn(Duration time) {
        source.timeout().deadline(time.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        onClose.run();
        response.close();
    }

    static String seconds(Duration time) {
        return BigDecimal.valueOf(time.toMillis(), 3).stripTrailingZeros().toPlainString();
    }

    static Failure silent(Duration silence) {
        return new Failure(
                Failure.Kind.TIMEOUT,
                FailureId.SILENCE,
                "timeout: it sent nothing for " + seconds(silence)
                        + " s. Raise timeout_seconds in its profile if it is only slow.");
    }

    static Failure tooLarge(String what, int limit) {
        return new Failure(Failure.Kind.PROVIDER_FAULT, what + " from it is larger than " + (limit >> 20) + " MiB");
    }

    /** Skips a byte-order mark, and the blank lines that keep a queued request alive. */
    private int firstByte() throws IOException {
        source.select(BYTE_ORDER_MARK);
        while (source.request(1)) {
            int next = source.getBuffer().getByte(0) & 0xFF;
            if (next > ' ') {
                return next;
            }
            source.skip(1);
        }
        return -1;
    }

    private boolean readDocument(Predicate<JsonNode> payloads) throws IOException {
        for (long room = FIRST_ROOM; source.request(room + 1); room *= 2) {
            if (room >= LARGEST_EVENT) {
                throw tooLarge("the answer", LARGEST_EVENT);
            }
            MemoryBudget.charge(2 * room);
        }
        JsonNode document = Json.parse(source.readByteArray());
        if (document.isMissingNode()) {
            throw notJson();
        }
        for (JsonNode payload : document.isArray() ? document : List.of(document)) {
            if (payloads.test(payload)) {
                break;
            }
        }
        return true;
    }

    private boolean readEvents(Predicate<JsonNode> payloads) throws IOException {
        SseReader events = new SseReader(source.inputStream(), LARGEST_EVENT);
        long total = 0;
        for (byte[] data = events.next(); data != null; data = events.next()) {
            total += data.length;
            if (total > LARGEST_REPLY) {
                throw tooLarge("the stream", LARGEST_REPLY);
            }
            if (data.length >= DONE.length && Arrays.equals(data, 0, DONE.length, DONE, 0, DONE.length)) {
                return true;
            }
            byte[] event = data;
            if (MemoryBudget.scoped(() -> handOver(event, events, payloads))) {
                return true;
            }
        }
        return false;
    }

    private static boolean handOver(byte[] data, SseReader events, Predicate<JsonNode> payloads) {
        JsonNode payload = Json.parse(data);
        if (events.isError() && !payload.hasNonNull("error")) {
            return payloads.test(Json.typed(
                    "error", "error", payload.isObject() ? payload : TextNode.valueOf(new String(data, UTF_8))));
        }
        if (payload.isMissingNode() && !events.isExhausted() && !new String(data, UTF_8).isBlank()) {
            // Skipping it could lose a piece of a call's arguments.
            throw notJson();
        }
        return !payload.isMissingNode() && payloads.test(payload);
    }

    private static Failure notJson() {
        return new Failure(Failure.Kind.PROVIDER_FAULT, FailureId.BROKEN_STREAM, "it sent data that is not valid JSON");
    }
}
