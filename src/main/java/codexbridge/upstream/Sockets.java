package codexbridge.upstream;

import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketOption;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.net.SocketFactory;
import jdk.net.ExtendedSocketOptions;
import okio.AsyncTimeout;
import org.jspecify.annotations.Nullable;

/**
 * Sockets without Nagle's delay, which would add 40 ms to a request, and which tell the reading thread when they have
 * run dry. That is the moment to flush to the client: later adds delay, and sooner costs a write for every event.
 */
final class Sockets extends SocketFactory {
    /** What this thread does before it waits for a provider. */
    static final ThreadLocal<Runnable> BEFORE_WAITING = new ThreadLocal<>();

    /** A peer that has gone without a word is noticed after half a minute. */
    private static final Map<SocketOption<Integer>, Integer> PROBES = Map.of(
            ExtendedSocketOptions.TCP_KEEPIDLE,
            15,
            ExtendedSocketOptions.TCP_KEEPINTERVAL,
            5,
            ExtendedSocketOptions.TCP_KEEPCOUNT,
            3);

    private final @Nullable ProxyAddress socks;

    static {
        // Okio wakes its watchdog thread for every read and every 8 kB written, unless that is waiting for an earlier
        // deadline. This is one.
        AsyncTimeout earlier = new AsyncTimeout() {
            @Override
            protected void timedOut() {
                exit();
                enter();
            }
        };
        earlier.timeout(1, TimeUnit.SECONDS);
        earlier.enter();
    }

    /** OkHttp would make plain sockets for a SOCKS proxy, so it is told of none, and these go through it. */
    Sockets(@Nullable ProxyAddress socks) {
        this.socks = socks;
    }

    /** Stands in for the look-up of a name that the proxy is to look up. */
    static List<InetAddress> unresolved(String host) throws UnknownHostException {
        return List.of(InetAddress.getByAddress(host, new byte[4]));
    }

    @Override
    public Socket createSocket() throws IOException {
        // OkHttp has chosen the route already, so the JVM's own proxy settings must not apply again.
        Socket socket = new Socket(socks == null ? Proxy.NO_PROXY : socks.toProxy()) {
            @Override
            public void connect(SocketAddress target, int timeout) throws IOException {
                if (socks != null && target instanceof InetSocketAddress named) {
                    SocksLogins.CONNECTING.set(socks);
                    super.connect(InetSocketAddress.createUnresolved(named.getHostString(), named.getPort()), timeout);
                } else {
                    super.connect(target, timeout);
                }
            }

            /** OkHttp would make a system call, and a packet, of every 8 kB. */
            @Override
            public OutputStream getOutputStream() throws IOException {
                return new BufferedOutputStream(super.getOutputStream(), 64 * 1024);
            }

            @Override
            public InputStream getInputStream() throws IOException {
                return new FilterInputStream(super.getInputStream()) {
                    @Override
                    public int read(byte[] bytes, int offset, int length) throws IOException {
                        Runnable beforeWaiting = BEFORE_WAITING.get();
                        if (beforeWaiting != null && in.available() == 0) {
                            beforeWaiting.run();
                        }
                        return in.read(bytes, offset, length);
                    }
                };
            }
        };
        socket.setTcpNoDelay(true);
        socket.setKeepAlive(true);
        for (Map.Entry<SocketOption<Integer>, Integer> probe : PROBES.entrySet()) {
            if (socket.supportedOptions().contains(probe.getKey())) {
                socket.setOption(probe.getKey(), probe.getValue());
            }
        }
        return socket;
    }

    @Override
    public Socket createSocket(String host, int port) {
        throw connectsItself();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress localHost, int localPort) {
        throw connectsItself();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) {
        throw connectsItself();
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress localHost, int localPort) {
        throw connectsItself();
    }

    private static UnsupportedOperationException connectsItself() {
        return new UnsupportedOperationException("OkHttp connects its sockets itself");
    }
}
