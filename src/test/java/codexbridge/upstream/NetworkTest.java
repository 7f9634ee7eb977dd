package codexbridge.upstream;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.ChatDialect;
import codexbridge.testing.ChatRules;
import codexbridge.testing.Move;
import codexbridge.testing.PrivateAuthority;
import codexbridge.testing.Provider;
import codexbridge.turn.Cancellation;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworkTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    @Test
    void aProviderIsReachedThroughTheUsersProxyUnlessItIsOnLoopback() {
        Provider proxy = bridge.provider("custom");
        Provider local = bridge.provider("deepseek");
        bridge.environment.put("HTTP_PROXY", "http://me:p%40ss@127.0.0.1:" + proxy.port());
        bridge.folder.write("profiles/custom.toml", "base_url = 'http://provider.invalid/v1'\nmodel = 'm'");
        proxy.then(Move.status(407, "", "Proxy-Authenticate", "Basic realm=x"));
        Api api = bridge.start("custom", "deepseek");
        assertThat(api.post(request()).text()).isEqualTo("ok");
        assertThat(proxy.seen.get(1).header("host")).isEqualTo("provider.invalid");
        assertThat(proxy.seen.get(1).header("proxy-authorization")).isEqualTo("Basic bWU6cEBzcw==");
        api.post(requestWith("{model: 'deepseek/deepseek-flash'}"));
        assertThat(local.seen).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "https://api.corp.invalid, '', http://secure.invalid:8",
        "http://api.corp.invalid, '', socks5://any.invalid:1080",
        "https://api.corp.invalid, 'x, .corp.invalid', ''",
        "https://notcorp.invalid, corp.invalid, http://secure.invalid:8",
        "https://a.invalid:8443, a.invalid:8443, ''",
        "https://a.invalid, a.invalid:443, ''",
        "http://a.invalid, a.invalid:443, socks5://any.invalid:1080",
        "https://192.0.2.9, 192.0.2.0/24, ''",
        "https://a.invalid, *, ''",
        "https://localhost, '', ''",
        "'https://[::1]', '', ''"
    })
    void theUsualVariablesChooseTheProxy(String url, String noProxy, String proxy) {
        Upstream upstream = new Upstream(Map.of(
                "HTTPS_PROXY",
                "user:secret@secure.invalid:8",
                "all_proxy",
                "socks5://any.invalid",
                "no_proxy",
                noProxy));
        assertThat(upstream.proxyFor(url, "")).isEqualTo(proxy);
    }

    @Test
    void turnsShareOneConnection() {
        Provider provider = bridge.provider("custom");
        Api api = bridge.start("custom");
        IntStream.range(0, 5).forEach(turn -> api.post(request()));
        assertThat(provider.connections).hasSize(1);
    }

    @Test
    void tlsTrustsAPrivateAuthorityOnlyThroughSslCertFileAndConnectsEarly() throws Exception {
        PrivateAuthority authority = PrivateAuthority.in(bridge.folder);
        try (Provider provider = new Provider(new ChatDialect(ChatRules.GENERIC), authority::server)) {
            bridge.folder.write(
                    "profiles/custom.toml", provider.profile("custom").replace("http:", "https:"));
            assertThat(bridge.start("custom").post(request()).at("/error/message"))
                    .contains("SSL_CERT_FILE");
            bridge.environment.put("SSL_CERT_FILE", "~/ca.pem");
            assertThat(bridge.start("custom").post(request()).text()).isEqualTo("ok");

            // Codex's own variable comes first, and takes a bundle with other things in it.
            bridge.folder.write(
                    "bundle.pem",
                    "-----BEGIN X509 CRL-----\nAAAA\n-----END X509 CRL-----\n"
                            + bridge.folder.read("ca.pem").replace("CERT", "TRUSTED CERT"));
            bridge.environment.putAll(Map.of("SSL_CERT_FILE", "/absent", "CODEX_CA_CERTIFICATE", "~/bundle.pem"));
            assertThat(bridge.start("custom").post(request()).text()).isEqualTo("ok");

            // A connection that is opened early is the one that the first request uses.
            provider.connections.clear();
            Upstream upstream = new Upstream(bridge.environment);
            String url = provider.url().replace("http:", "https:");
            upstream.prepare(url, Duration.ofMinutes(1), "");
            assertThat(provider.connections).hasSize(1);
            upstream.send(new Upstream.Query(url, Map.of(), null, Duration.ofMinutes(1)), new Cancellation())
                    .close();
            assertThat(provider.connections).hasSize(1);
        }
    }

    @Test
    void aTlsErrorWithinAnAnswerIsCalledOne() throws Exception {
        PrivateAuthority authority = PrivateAuthority.in(bridge.folder);
        SSLContext tls = authority.server().getHttpsConfigurator().getSSLContext();
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            bridge.environment.put("SSL_CERT_FILE", authority.pem().toString());
            bridge.folder.write(
                    "profiles/a.toml", "model = 'm'\nbase_url = 'https://127.0.0.1:" + listener.getLocalPort() + "'");
            CompletableFuture<Answer> answer = bridge.start("a").postLater(request());
            try (Socket plain = listener.accept()) {
                Socket secure = tls.getSocketFactory().createSocket(plain, null, false);
                assertThat(secure.getInputStream().read()).isEqualTo('P');
                secure.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
                // A record of 32 bytes that no key has sealed.
                plain.getOutputStream().write(Arrays.copyOf(new byte[] {23, 3, 3, 0, 32}, 37));
                assertThat(answer.join().at("/error/message")).contains("TLS failed");
            }
        }
    }
}
