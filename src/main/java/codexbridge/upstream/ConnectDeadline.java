package codexbridge.upstream;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import okhttp3.Call;
import okhttp3.Connection;
import okhttp3.EventListener;

/** Ends one call whose connection is not ready in time. OkHttp would give a tunnel and a TLS handshake as long as a model's answer. */
final class ConnectDeadline extends EventListener {
    private final CompletableFuture<Boolean> connected = new CompletableFuture<>();
    private final Duration limit;

    ConnectDeadline(Duration limit) {
        this.limit = limit;
    }

    @Override
    public void connectStart(Call call, InetSocketAddress address, Proxy proxy) {
        var unused = connected
                .completeOnTimeout(false, limit.toMillis(), TimeUnit.MILLISECONDS)
                .thenAccept(inTime -> {
                    if (!inTime) {
                        call.cancel();
                    }
                });
    }

    @Override
    public void connectionAcquired(Call call, Connection connection) {
        connected.complete(true);
    }

    boolean isConnected() {
        return connected.getNow(false);
    }

    /** Why there is no connection, after this failure. */
    String causeOf(IOException failure) {
        return connected.getNow(true)
                ? String.valueOf(failure.getMessage())
                : "no connection or handshake within " + Reply.seconds(limit) + " s";
    }
}
