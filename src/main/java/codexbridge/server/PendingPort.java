package codexbridge.server;

import codexbridge.base.DaemonThreads;
import codexbridge.base.UserError;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** A port that is being bound on another core, while the settings are read. Closing frees it. */
public final class PendingPort implements AutoCloseable {
    private final CompletableFuture<Listener> listener;

    public PendingPort(ListenAddress address) {
        this.listener = CompletableFuture.supplyAsync(
                () -> new Listener(address.host(), address.port()), DaemonThreads.each("bind"));
    }

    /** Waits for the port, and throws a {@link UserError} if it cannot be had. */
    public Listener await() {
        try {
            return listener.join();
        } catch (CompletionException unbound) {
            throw unbound.getCause() instanceof UserError known ? known : unbound;
        }
    }

    @Override
    public void close() {
        listener.thenAccept(Listener::close).exceptionally(unbound -> null).join();
    }
}
