package codexbridge.server;

import codexbridge.json.Json;
import codexbridge.responses.read.Caller;
import codexbridge.responses.write.EventStream;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.HttpString;
import io.undertow.websockets.WebSocketConnectionCallback;
import io.undertow.websockets.WebSocketProtocolHandshakeHandler;
import io.undertow.websockets.core.AbstractReceiveListener;
import io.undertow.websockets.core.StreamSourceFrameChannel;
import io.undertow.websockets.core.WebSocketChannel;
import io.undertow.websockets.core.protocol.version13.Hybi13Handshake;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.xnio.IoUtils;

/** One WebSocket. Its requests are answered in order, while frames go on being read so that an interrupt gets through. */
final class SocketSession extends AbstractReceiveListener {
    private static final int MOST_WAITING = 16;

    private final Caller caller;
    private final RunningTurns turns;

    /** The running request first. */
    private final Queue<Cancellation> requests = new ConcurrentLinkedQueue<>();

    private CompletableFuture<?> reading = CompletableFuture.completedFuture(true);
    private CompletableFuture<?> answering = CompletableFuture.completedFuture(true);

    private SocketSession(Caller caller, RunningTurns turns) {
        this.caller = caller;
        this.turns = turns;
    }

    static void accept(HttpServerExchange exchange, Caller caller, RunningTurns turns) throws Exception {
        turns.requireOpen();
        WebSocketConnectionCallback upgraded = (handshake, channel) -> {
            SocketSession session = new SocketSession(caller, turns);
            channel.addCloseTask(
                    closed -> session.requests.forEach(request -> request.cancel(Cancellation.Reason.CLIENT_GONE)));
            channel.getReceiveSetter().set(session);
            channel.resumeReceives();
        };
        // A socket has headers only once. A relayed provider may count otherwise, and has no way to say so here.
        if (turns.gateway().providers().profiles().values().stream()
                .anyMatch(profile -> !profile.protocol().isRelayed())) {
            exchange.getResponseHeaders().put(new HttpString(EventStream.REASONING_INCLUDED), "true");
        }
        HttpHandler plain = ignored -> {
            throw Failure.refused(
                    426, "upgrade_required", "GET /v1/responses is a WebSocket. For plain HTTP, use POST.");
        };
        new WebSocketProtocolHandshakeHandler(List.of(new Hybi13Handshake()), upgraded, plain).handleRequest(exchange);
    }

    @Override
    protected void onText(WebSocketChannel channel, StreamSourceFrameChannel frame) {
        reading = reading.whenCompleteAsync((result, error) -> read(channel, frame), turns.threads());
    }

    @Override
    protected void onBinary(WebSocketChannel channel, StreamSourceFrameChannel frame) {
        onText(channel, frame);
    }

    private void read(WebSocketChannel channel, StreamSourceFrameChannel frame) {
        SocketRecipient client = new SocketRecipient(channel);
        try (InputStream in = new FrameInput(frame, client::isGone)) {
            try {
                handle(turns.bodies().read(in, -1, ""), client);
            } catch (RuntimeException | OutOfMemoryError | StackOverflowError thrown) {
                turns.refuse(client, thrown);
                // The next frame lies behind the rest of this one.
                in.transferTo(OutputStream.nullOutputStream());
            }
        } catch (IOException | RuntimeException broken) {
            IoUtils.safeClose(channel);
        }
    }

    private void handle(RequestBodies.Body frame, SocketRecipient client) {
        String type = Json.string(frame.json(), "type");
        if (type.equals("response.create") && requests.size() <= MOST_WAITING) {
            Cancellation cancellation = new Cancellation();
            requests.add(cancellation);
            answering = answering.whenCompleteAsync(
                    (result, error) -> answer(frame, client, cancellation), turns.threads());
            return;
        }
        frame.close();
        if (type.equals("response.create")) {
            throw Failure.busy("too many requests are waiting on this socket");
        }
        if (!type.equals("response.interrupt")) {
            throw Failure.refused(
                    400, "unknown_frame", "a frame's type must be response.create or response.interrupt.");
        }
        Cancellation running = requests.peek();
        if (running != null) {
            running.cancel(Cancellation.Reason.INTERRUPTED);
        }
    }

    private void answer(RequestBodies.Body frame, SocketRecipient client, Cancellation cancellation) {
        try (frame) {
            turns.run(
                    client,
                    cancellation,
                    () -> frame.serve(json -> turns.gateway().respond(json, caller, client, cancellation)));
        } finally {
            requests.remove(cancellation);
        }
    }
}
