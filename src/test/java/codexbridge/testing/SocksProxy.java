package codexbridge.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A SOCKS 5 proxy that wants a password, and leads every name to loopback. */
public final class SocksProxy implements AutoCloseable {
    /** The user and the name of each connection that it has made. */
    public final List<String> connections = new CopyOnWriteArrayList<>();

    private final ServerSocket listener = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();

    public SocksProxy(String password) throws IOException {
        var unused = threads.submit(() -> {
            while (true) {
                Socket client = listener.accept();
                var unusedToo = threads.submit(() -> serve(client, password));
            }
        });
    }

    public int port() {
        return listener.getLocalPort();
    }

    private long serve(Socket client, String password) throws IOException {
        try (client) {
            DataInputStream in = new DataInputStream(client.getInputStream());
            in.skipNBytes(1);
            counted(in);
            client.getOutputStream().write(new byte[] {5, 2});
            in.skipNBytes(1);
            String user = counted(in);
            boolean isKnown = counted(in).equals(password);
            client.getOutputStream().write(new byte[] {1, (byte) (isKnown ? 0 : 1)});
            if (!isKnown || in.readInt() != 0x05010003) {
                return 0;
            }
            connections.add(user + "@" + counted(in));
            try (Socket server = new Socket(InetAddress.getLoopbackAddress(), in.readUnsignedShort())) {
                client.getOutputStream().write(new byte[] {5, 0, 0, 1, 0, 0, 0, 0, 0, 0});
                var unused = threads.submit(() -> in.transferTo(server.getOutputStream()));
                return server.getInputStream().transferTo(client.getOutputStream());
            }
        }
    }

    private static String counted(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readUnsignedByte()), UTF_8);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdownNow();
    }
}
