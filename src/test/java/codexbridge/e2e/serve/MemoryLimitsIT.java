package codexbridge.e2e.serve;

import static codexbridge.testing.Vocabulary.picture;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.user;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The installed {@code serve}, with its normal heap, on single requests that are far beyond it. */
@Tag("slow")
class MemoryLimitsIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider provider = machine.provider("custom");

    @Test
    void whatWouldExhaustMemoryIsRefusedAndALargePicturePasses() throws IOException {
        Machine.Running server = machine.serve("--provider custom");
        Api api = server.api();
        for (String encoding : List.of("gzip", "zstd")) {
            assertThat(api.with("content-encoding", encoding)
                            .post(bomb(encoding, "{\"input\":\"", "x"))
                            .status())
                    .isEqualTo(413);
        }
        assertThat(api.with("content-encoding", "gzip")
                        .post(bomb("gzip", "{\"input\":[", "{},"))
                        .status())
                .isEqualTo(413);
        assertThat(api.post("[".repeat(1_000_000).getBytes(UTF_8)).status()).isEqualTo(400);

        provider.then((Move.Raw) exchange -> {
            Move.stream("data: ").write(exchange);
            for (int mebibytes = 0; mebibytes < 2048; mebibytes++) {
                exchange.getResponseBody().write("x".repeat(1 << 20).getBytes(UTF_8));
            }
        });
        assertThat(api.post(request()).at("/error/message")).contains("larger than 32 MiB");

        String base64 = "QUJD".repeat(25_000_000 / 3);
        assertThat(api.post(request(user("").set("content", picture(base64)))).text())
                .isEqualTo("ok");
        assertThat(provider.last().findValue("url").asText().endsWith(base64)).isTrue();
        assertThat(server.err().lines())
                .allMatch(line -> line.matches("codex-bridge: listening.*|\\S+Z (model|status)=.*"));
    }

    private static byte[] bomb(String encoding, String start, String filler) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = encoding.equals("gzip") ? new GZIPOutputStream(packed) : new ZstdOutputStream(packed)) {
            out.write(start.getBytes(UTF_8));
            byte[] block = filler.repeat((1 << 20) / filler.length()).getBytes(UTF_8);
            for (int mebibytes = 0; mebibytes < 1100; mebibytes++) {
                out.write(block);
            }
        }
        return packed.toByteArray();
    }
}
