package codexbridge.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Just enough HTTP/1.1 on a kept-alive socket, so that the benchmark's own share of the two cores stays small. */
final class Http implements Closeable {
    private static final Pattern LENGTH = Pattern.compile("content-length: *(\\d+)");

    private final Socket socket;
    private final InputStream in;
    private final byte[] buffer = new byte[1 << 16];

    Http(Socket socket) throws IOException {
        this.socket = socket;
        this.in = new BufferedInputStream(socket.getInputStream(), 1 << 16);
    }

    static Http connect(int port) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(120_000);
        return new Http(socket);
    }

    /** Copies the answer's body to {@code answer}, and returns whether its status was 200. */
    boolean exchange(String request, byte[] body, OutputStream answer) throws IOException {
        return exchange(request, "codex_exec", body, answer);
    }

    boolean exchange(String request, String originator, byte[] body, OutputStream answer) throws IOException {
        socket.getOutputStream()
                .write((request + " HTTP/1.1\r\nHost: 127.0.0.1:" + socket.getPort()
                                + "\r\nContent-Type: application/json\r\noriginator: " + originator
                                + "\r\nContent-Length: "
                                + body.length + "\r\n\r\n")
                        .getBytes(UTF_8));
        socket.getOutputStream().write(body);
        String head = readHead();
        readBody(head, answer);
        return head.startsWith("http/1.1 200");
    }

    /** In lower case. */
    String readHead() throws IOException {
        StringBuilder head = new StringBuilder();
        for (String line = readLine(); !line.isEmpty(); line = readLine()) {
            head.append(line).append('\n');
        }
        return head.toString().toLowerCase(Locale.ROOT);
    }

    long readBody(String head, OutputStream out) throws IOException {
        if (!head.contains("transfer-encoding: chunked")) {
            Matcher length = LENGTH.matcher(head);
            return copy(length.find() ? Integer.parseInt(length.group(1)) : 0, out);
        }
        for (long total = 0, size; ; total += size) {
            size = copy(Integer.parseInt(readLine(), 16), out);
            readLine();
            if (size == 0) {
                return total;
            }
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private long copy(int length, OutputStream out) throws IOException {
        for (int left = length, count; left > 0; left -= count) {
            count = in.read(buffer, 0, Math.min(left, buffer.length));
            if (count < 0) {
                throw new EOFException();
            }
            out.write(buffer, 0, count);
        }
        return length;
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException();
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }
}
