package codexbridge.bench;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.sse;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import javax.net.ServerSocketFactory;
import javax.net.ssl.SSLServerSocket;

/**
 * A provider that costs next to nothing: it reads a request without parsing it, and writes prepared events, each as an
 * HTTP chunk of its own. On {@code /responses} it answers Codex directly.
 */
final class InstantProvider {
    static final String DELTA = "word ";

    private static final byte[] HEAD =
            "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n".getBytes(UTF_8);
    private static final String ENVELOPE =
            "{id: 'chatcmpl-0123456789', object: 'chat.completion.chunk', created: 1, model: 'm', ";
    private static final byte[] EVENT =
            chunk(sse(ENVELOPE + "choices: [{index: 0, delta: {content: '" + DELTA + "'}, finish_reason: null}]}"));
    private static final byte[] FINISH = chunk(sse(
            ENVELOPE
                    + "choices: [{index: 0, delta: {}, finish_reason: 'stop'}], usage: {prompt_tokens: 9, completion_tokens: 1, total_tokens: 10}}",
            "[DONE]"));
    private static final byte[] RESPONSE = chunk(sse(
            "{type: 'response.output_item.done', item: {type: 'message', role: 'assistant', content: [{type: 'output_text', text: '"
                    + DELTA + "'}]}}",
            "{type: 'response.completed', response: {id: 'resp_1'}}"));

    private static final String MODELS =
            json("{data: [{id: 'm', context_length: 128000}]}").toString();

    private final ServerSocket listener;

    volatile int deltas = 1;
    volatile int pauseMillis;

    /** The size of the latest request. */
    volatile long received;

    InstantProvider(ServerSocketFactory sockets) throws IOException {
        listener = sockets.createServerSocket(0, 1000, InetAddress.getLoopbackAddress());
        inBackground(() -> {
            while (true) {
                Socket connection = listener.accept();
                inBackground(() -> serve(connection));
            }
        });
    }

    int port() {
        return listener.getLocalPort();
    }

    String baseUrl() {
        return (listener instanceof SSLServerSocket ? "https" : "http") + "://127.0.0.1:" + port() + "/v1";
    }

    private boolean serve(Socket connection) throws Exception {
        try (connection) {
            connection.setTcpNoDelay(true);
            Http in = new Http(connection);
            OutputStream out = new BufferedOutputStream(connection.getOutputStream(), 1 << 16);
            while (true) {
                String head = in.readHead();
                received = in.readBody(head, OutputStream.nullOutputStream());
                if (!head.startsWith("post ")) {
                    String body = head.startsWith("get ") ? MODELS : "";
                    out.write(("HTTP/1.1 200 OK\r\nContent-Length: " + body.length() + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
                    out.flush();
                    continue;
                }
                out.write(HEAD);
                boolean chat = head.contains("/chat/completions");
                for (int i = 0; chat && i < deltas; i++) {
                    out.write(EVENT);
                    if (pauseMillis > 0) {
                        out.flush();
                        Thread.sleep(pauseMillis);
                    }
                }
                out.write(chat ? FINISH : RESPONSE);
                out.write(chunk(""));
                out.flush();
            }
        }
    }

    private static byte[] chunk(String text) {
        return (Integer.toHexString(text.length()) + "\r\n" + text + "\r\n").getBytes(UTF_8);
    }

    private static void inBackground(Callable<?> work) {
        Thread thread = new Thread(new FutureTask<>(work));
        thread.setDaemon(true);
        thread.start();
    }
}
