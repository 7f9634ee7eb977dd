package codexbridge.upstream;

import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.Socket;
import javax.net.SocketFactory;

/**
 * Sockets without Nagle's delay, which would add 40 ms to a request, and which tell the reading thread when they have
 * run dry. That is the moment to flush to the client: later adds delay, and sooner costs a write for every event.
 */
final class Sockets extends SocketFactory {
    /** What this thread does before it waits for a provider. */
    static final ThreadLocal<Runnable> BEFORE_WAITING = new ThreadLocal<>();

    @Override
    public Socket createSocket() throws IOException {
        // OkHttp has chosen the route already, so the JVM's own proxy settings must not apply again.
        Socket socket = new Socket(Proxy.NO_PROXY) {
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
