package codexbridge.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

/** The port is open before the settings are read, so a quick client may ask before there is anything to answer it. */
class ListenerTest {
    @Test
    void aRequestThatComesBeforeTheServerWaitsForIt() throws IOException {
        Listener listener = new Listener("127.0.0.1", 0);
        URI address = URI.create(listener.baseUrl());
        try (Socket client = new Socket(address.getHost(), address.getPort())) {
            client.getOutputStream()
                    .write("GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"
                            .getBytes(StandardCharsets.US_ASCII));
            client.setSoTimeout(500);
            assertThatThrownBy(() -> client.getInputStream().read()).isInstanceOf(SocketTimeoutException.class);

            listener.serve(exchange -> exchange.getResponseSender().send("served"));

            client.setSoTimeout(30_000);
            assertThat(new String(client.getInputStream().readAllBytes(), StandardCharsets.US_ASCII))
                    .startsWith("HTTP/1.1 200")
                    .endsWith("served");
        } finally {
            listener.close();
        }
    }
}
