package codexbridge.upstream;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import okhttp3.Interceptor;
import okhttp3.MediaType;
import okhttp3.Protocol;
import okhttp3.RequestBody;
import okhttp3.Response;
import okio.Buffer;
import okio.BufferedSink;
import org.jspecify.annotations.Nullable;

/**
 * One request's way out, on one connection. OkHttp would silently send it again whenever a pooled connection breaks, and
 * the provider may charge for each copy; so its body can be sent once, and {@link Upstream} decides on any second try.
 */
final class OneShotBody extends RequestBody {
    private static final MediaType TYPE = MediaType.get("application/json");
    static final int PROXY_CHALLENGE = 407;
    /** Looking at a connection takes a millisecond, which one that was in use a moment ago is spared. */
    private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(1);
    /** About a round trip. A connection that breaks sooner was most likely being closed for idleness as we wrote. */
    private static final long AT_ONCE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final Map<Socket, Long> IDLE_SINCE = Collections.synchronizedMap(new WeakHashMap<>());

    /** Connections that ended with their last answer, and that OkHttp pools all the same. */
    private static final Set<Socket> SPENT =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private final Buffer bytes;
    private final Runnable onSending;
    private final LongSupplier nanoTime;
    private @Nullable Socket socket;
    private boolean reused;
    private boolean dead;
    private boolean challenged;
    private @Nullable Long writtenAt;

    /** The body is encoded beforehand, because some gateways insist on a length. */
    OneShotBody(Buffer bytes, Runnable onSending, LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
        this.bytes = bytes;
        this.onSending = onSending;
    }

    static Response intercept(Interceptor.Chain chain, long now) throws IOException {
        Socket connection = requireNonNull(chain.connection()).socket();
        Long idleSince = IDLE_SINCE.put(connection, now);
        Response response = chain.request().body() instanceof OneShotBody sending
                ? sending.send(chain, connection, idleSince)
                : chain.proceed(chain.request());
        if (endsItsConnection(response)) {
            SPENT.add(connection);
        }
        return response;
    }

    /** After a failure: whether a pooled connection had died, or broke before any work on the request can have been done. */
    boolean mayBeRepeated() {
        return dead || brokeAtOnce();
    }

    /** Whether the provider can have seen the request. */
    boolean wentOut() {
        return socket != null && !dead;
    }

    void finished() {
        if (socket != null) {
            IDLE_SINCE.put(socket, nanoTime.getAsLong());
        }
    }

    private Response send(Interceptor.Chain chain, Socket connection, @Nullable Long idleSince) throws IOException {
        // A request that a proxy turned back for its password has been counted already.
        boolean counted = challenged;
        challenged = false;
        socket = connection;
        reused = idleSince != null;
        dead = SPENT.contains(connection)
                || (idleSince != null && nanoTime.getAsLong() - idleSince > FRESH_NANOS && isClosed(connection));
        if (dead) {
            connection.close();
            throw new IOException("the connection had been closed");
        }
        try {
            Response response = chain.proceed(chain.request());
            challenged = response.code() == PROXY_CHALLENGE;
            if (!challenged) {
                bytes.clear();
            }
            return response;
        } catch (IOException broken) {
            dead = brokeAtOnce() && wasClosedBefore(connection, broken);
            throw broken;
        } finally {
            if (!dead && !counted) {
                onSending.run();
            }
        }
    }

    /** HTTP/1.0 does unless it says otherwise, which a proxy does in a header of its own. */
    private static boolean endsItsConnection(Response response) {
        return response.protocol() == Protocol.HTTP_1_0
                && Stream.of("Connection", "Proxy-Connection")
                        .map(response::header)
                        .noneMatch("keep-alive"::equalsIgnoreCase);
    }

    private boolean brokeAtOnce() {
        return reused && (writtenAt == null || nanoTime.getAsLong() - writtenAt < AT_ONCE_NANOS);
    }

    /** A peer that had closed in good order answers what we then write with a reset. One that read it and closed has not. */
    private static boolean wasClosedBefore(Socket connection, IOException broken) {
        try {
            if (broken.getCause() instanceof EOFException) {
                OutputStream out = connection.getOutputStream();
                out.write('\n');
                out.flush();
            }
            return isBrokenPipe(broken);
        } catch (IOException refused) {
            return isBrokenPipe(refused);
        }
    }

    private static boolean isBrokenPipe(IOException failure) {
        return String.valueOf(failure.getMessage()).startsWith("Broken pipe");
    }

    /** Whether an idle connection has ended. Anything that arrives on one counts as that. */
    private static boolean isClosed(Socket connection) throws IOException {
        int timeout = connection.getSoTimeout();
        try {
            connection.setSoTimeout(1);
            int unused = connection.getInputStream().read();
            return true;
        } catch (SocketTimeoutException quiet) {
            connection.setSoTimeout(timeout);
            return false;
        } catch (IOException reset) {
            return true;
        }
    }

    @Override
    public MediaType contentType() {
        return TYPE;
    }

    @Override
    public long contentLength() {
        return bytes.size();
    }

    @Override
    public boolean isOneShot() {
        return !challenged;
    }

    @Override
    public void writeTo(BufferedSink sink) throws IOException {
        sink.write(bytes.copy(), bytes.size());
        writtenAt = nanoTime.getAsLong();
    }
}
