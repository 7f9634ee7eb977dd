package codexbridge.server;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpHandler;
import io.undertow.server.handlers.HttpContinueReadHandler;
import io.undertow.util.StatusCodes;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import org.xnio.Options;
import org.xnio.Xnio;

/** A bound socket. Until it is served, requests wait. */
public final class Listener implements AutoCloseable {
    private final Undertow undertow;
    private final String baseUrl;
    private final CompletableFuture<HttpHandler> handler = new CompletableFuture<>();
    private boolean stopped;

    /** Binds the socket; port 0 picks a free one. */
    public Listener(String host, int port) {
        this.undertow = Undertow.builder()
                .addHttpListener(port, host)
                // Turns have threads of their own, so these only move bytes.
                .setIoThreads(1)
                .setWorkerThreads(1)
                .setWorkerOption(Options.THREAD_DAEMON, true)
                .setSocketOption(Options.BACKLOG, RunningTurns.MOST_AT_ONCE)
                .setBufferSize(16 * 1024)
                .setDirectBuffers(true)
                // Bodies are limited as they are read, so that the refusal has OpenAI's shape.
                .setServerOption(UndertowOptions.MAX_ENTITY_SIZE, -1L)
                .setServerOption(UndertowOptions.REQUEST_PARSE_TIMEOUT, 30_000)
                .setServerOption(UndertowOptions.ALWAYS_SET_DATE, false)
                .setHandler(
                        new HttpContinueReadHandler(exchange -> handler.join().handleRequest(exchange)))
                .build();
        try {
            undertow.start();
        } catch (RuntimeException e) {
            String reason = requireNonNullElse(e.getCause(), e).getMessage();
            throw new UserError(
                    2,
                    "cannot listen on " + host + ":" + port + " (" + reason
                            + "). Choose another address with --listen; port 0 picks a free one.",
                    e);
        }
        this.baseUrl = Server.baseUrl(
                host, ((InetSocketAddress) undertow.getListenerInfo().get(0).getAddress()).getPort());
    }

    /** Does the part of a first bind that needs no socket. */
    public static void loadClasses() {
        Xnio.getInstance(Undertow.class.getClassLoader());
        Undertow.builder()
                .setWorkerOption(Options.THREAD_DAEMON, true)
                .setServerOption(UndertowOptions.ALWAYS_SET_DATE, false)
                .build();
    }

    /** Closes the socket and ends the threads. The JVM would delay its exit by 300 ms for one that still polls. */
    @Override
    public synchronized void close() {
        if (!stopped) {
            stopped = true;
            serve(exchange -> exchange.setStatusCode(StatusCodes.SERVICE_UNAVAILABLE));
            undertow.stop();
        }
    }

    public String baseUrl() {
        return baseUrl;
    }

    void serve(HttpHandler requests) {
        handler.complete(requests);
    }
}
