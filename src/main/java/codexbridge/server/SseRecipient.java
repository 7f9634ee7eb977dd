package codexbridge.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.json.Json;
import codexbridge.responses.write.Recipient;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.undertow.server.AbstractServerConnection;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.handlers.BlockingReadTimeoutHandler;
import io.undertow.server.handlers.BlockingWriteTimeoutHandler;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.ImmediatePooledByteBuffer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.xnio.IoUtils;

/** A client over HTTP, which gets server-sent events or one JSON document. */
final class SseRecipient implements Recipient {
    /** How long a client may refuse to read before its turn is given up. */
    static final Duration LONGEST_STALL = Duration.ofMinutes(10);

    /** How long a client may pause in the middle of a body or frame. */
    static final Duration LONGEST_UPLOAD_PAUSE = Duration.ofMinutes(1);

    private static final byte[] END_OF_EVENT = "\n\n".getBytes(UTF_8);
    private static final byte[] COMMENT = ": waiting\n\n".getBytes(UTF_8);
    private static final byte[] DONE = "data: [DONE]\n\n".getBytes(UTF_8);

    private final HttpServerExchange exchange;
    private String lastType = "";
    private byte[] lastPrefix = "data: ".getBytes(UTF_8);
    private boolean streaming;

    SseRecipient(HttpServerExchange exchange) {
        this.exchange = exchange;
    }

    /** Has {@code work} serve the exchange on a thread where it may block. */
    static void dispatch(HttpServerExchange exchange, Executor threads, Consumer<SseRecipient> work) {
        HttpHandler writes = BlockingWriteTimeoutHandler.builder()
                .writeTimeout(LONGEST_STALL)
                .nextHandler(blocking -> {
                    blocking.startBlocking();
                    work.accept(new SseRecipient(blocking));
                })
                .build();
        exchange.dispatch(
                threads,
                BlockingReadTimeoutHandler.builder()
                        .readTimeout(LONGEST_UPLOAD_PAUSE)
                        .nextHandler(writes)
                        .build());
    }

    /** Answers with one document without blocking, so it is safe on an I/O thread. */
    static void answerNow(HttpServerExchange exchange, int status, ObjectNode body) {
        exchange.setStatusCode(status).getResponseHeaders().put(Headers.CONTENT_TYPE, "application/json");
        exchange.getResponseSender().send(ByteBuffer.wrap(Json.bytes(body)));
    }

    @Override
    public void ping() throws IOException {
        beginStream();
        exchange.getOutputStream().write(COMMENT);
    }

    private void beginStream() {
        if (!streaming) {
            streaming = true;
            exchange.getResponseHeaders()
                    .put(Headers.CONTENT_TYPE, "text/event-stream")
                    .put(Headers.CACHE_CONTROL, "no-cache");
            header("x-accel-buffering", "no");
        }
    }

    @Override
    public void send(String type, byte[] event) throws IOException {
        beginStream();
        if (!type.equals(lastType)) {
            lastType = type;
            // A relayed provider chooses the type, and must not be able to break the framing.
            lastPrefix = ("event: " + type.replace('\n', ' ').replace('\r', ' ') + "\ndata: ").getBytes(UTF_8);
        }
        OutputStream out = exchange.getOutputStream();
        out.write(lastPrefix);
        out.write(event);
        out.write(END_OF_EVENT);
    }

    @Override
    public void flush() throws IOException {
        exchange.getOutputStream().flush();
    }

    @Override
    public void answer(int status, ObjectNode body) {
        if (streaming) {
            throw new IllegalStateException("a stream has begun");
        }
        answerNow(exchange, status, body);
    }

    @Override
    public void header(String name, String value) {
        if (!exchange.isResponseStarted()) {
            exchange.getResponseHeaders().put(new HttpString(name), value);
        }
    }

    @Override
    public void hangUp() {
        IoUtils.safeClose(exchange.getConnection());
    }

    /** Undertow does not read while a request is being handled, so it would not notice a hang-up until the next write. */
    @Override
    public boolean isGone() {
        AbstractServerConnection connection = (AbstractServerConnection) exchange.getConnection();
        if (connection.getExtraBytes() != null) {
            return !connection.isOpen();
        }
        try {
            ByteBuffer early = ByteBuffer.allocate(1);
            int count = connection.getOriginalSourceConduit().read(early);
            if (count > 0) {
                connection.setExtraBytes(new ImmediatePooledByteBuffer(early.flip()));
            }
            return count < 0;
        } catch (IOException reset) {
            return true;
        }
    }

    /** Ends the stream, if there is one. */
    void finish() {
        try (OutputStream out = exchange.getOutputStream()) {
            if (streaming) {
                out.write(DONE);
            }
        } catch (IOException ignored) {
            // Codex hangs up as soon as it has the terminal event.
        }
    }
}
