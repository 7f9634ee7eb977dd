package codexbridge.server;

import static codexbridge.testing.Vocabulary.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An exception of our own is logged and answered, and harms no other turn. */
class BugsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    @Test
    void oneBeforeATurnHasBegunIsAnswered() throws IOException {
        bridge.provider("custom");
        bridge.gatekeeper = (asked, turn) -> {
            if (asked.request().model().equals("bad")) {
                throw new IllegalStateException("a private prompt");
            }
            return asked;
        };
        Api api = bridge.start("custom");

        for (String route : List.of("/v1/responses", "/v1/responses/compact")) {
            Answer answer = api.post(route, request().put("model", "bad"));
            assertThat(answer.status()).isEqualTo(500);
            assertThat(answer.at("/error/message")).contains("itself failed with IllegalStateException");
        }
        try (Socket socket = api.connect()) {
            Api.upgrade(socket);
            byte[] frame = "{\"type\":\"response.create\",\"model\":\"bad\",\"input\":\"\"}".getBytes(UTF_8);
            socket.getOutputStream().write(new byte[] {(byte) 0x81, (byte) (0x80 | frame.length), 0, 0, 0, 0});
            socket.getOutputStream().write(frame);
            assertThat(new String(socket.getInputStream().readNBytes(60), UTF_8))
                    .contains("\"status\":500");
        }

        assertThat(List.copyOf(bridge.log))
                .filteredOn(line -> line.contains("bug=java.lang.IllegalStateException"))
                .hasSize(3);
        assertThat(bridge.log.toString()).doesNotContain("private prompt");
        assertThat(api.post(request()).text()).isEqualTo("ok");
    }
}
