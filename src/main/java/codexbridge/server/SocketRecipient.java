package codexbridge.server;

import codexbridge.json.Json;
import codexbridge.responses.write.Recipient;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.undertow.websockets.core.WebSocketCallback;
import io.undertow.websockets.core.WebSocketChannel;
import io.undertow.websockets.core.WebSockets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.xnio.IoUtils;

/** One request's client on a WebSocket: every event is a text frame, and an error is a frame with its status. */
final class SocketRecipient implements Recipient {
    /** Frames go out without waiting for each other until this much is unsent. */
    private static final int MOST_UNSENT_BYTES = 64 * 1024;

    private final WebSocketChannel channel;
    private final ObjectNode headers = Json.object();
    private CompletableFuture<Boolean> lastFrame = CompletableFuture.completedFuture(true);
    private long unsent;

    SocketRecipient(WebSocketChannel channel) {
        this.channel = channel;
    }

    @Override
    public void send(String type, byte[] event) throws IOException {
        CompletableFuture<Boolean> sent = new CompletableFuture<>();
        lastFrame = sent;
        var unused = CompletableFuture.runAsync(
                        () -> WebSockets.sendText(ByteBuffer.wrap(event), channel, new WebSocketCallback<Void>() {
                            @Override
                            public void complete(WebSocketChannel to, Void context) {
                                sent.complete(true);
                            }

                            @Override
                            public void onError(WebSocketChannel to, Void context, Throwable cause) {
                                sent.completeExceptionally(cause);
                            }
                        }),
                        channel.getIoThread())
                .exceptionally(bug -> {
                    sent.completeExceptionally(bug);
                    return null;
                });
        unsent += event.length;
        if (unsent > MOST_UNSENT_BYTES) {
            flush();
        }
    }

    @Override
    public void ping() {
        channel.getIoThread().execute(() -> WebSockets.sendPing(ByteBuffer.allocate(0), channel, null));
    }

    @Override
    public void flush() throws IOException {
        unsent = 0;
        long deadline = System.nanoTime() + SseRecipient.LONGEST_STALL.toNanos();
        try {
            while (!awaitLastFrame()) {
                if (isGone() || System.nanoTime() > deadline) {
                    throw new IOException("the client does not read");
                }
            }
        } catch (IOException | ExecutionException | InterruptedException e) {
            IoUtils.safeClose(channel);
            throw new IOException(e);
        }
    }

    @Override
    public void answer(int status, ObjectNode body) throws IOException {
        ObjectNode frame = Json.typed("error").put("status", status).setAll(body);
        send("error", Json.bytes(frame.set("headers", headers)));
        flush();
    }

    @Override
    public void header(String name, String value) {
        headers.put(name, value);
    }

    @Override
    public void hangUp() {
        IoUtils.safeClose(channel);
    }

    @Override
    public boolean isGone() {
        return !channel.isOpen() || channel.isCloseFrameReceived();
    }

    private boolean awaitLastFrame() throws ExecutionException, InterruptedException {
        try {
            return lastFrame.get(1, TimeUnit.SECONDS);
        } catch (TimeoutException notYet) {
            return false;
        }
    }
}
