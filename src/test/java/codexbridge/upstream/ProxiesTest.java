package codexbridge.upstream;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.SocksProxy;
import codexbridge.turn.Cancellation;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxiesTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private void profile(String name, String url, String more) {
        bridge.folder.write("profiles/" + name + ".toml", "model = 'm'\nbase_url = '" + url + "'\n" + more);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTPS_PROXY=http://a:1 | https_proxy=b:2         | HTTPS_PROXY=c:3                   | http://a:1
            ''                     | export https_proxy=b:2  | HTTPS_PROXY=c:3                   | http://b:2
            ''                     | '# HTTPS_PROXY=b:2'     | HTTPS_PROXY="socks5h://me:p@ss@c" | socks5://c:1080
            CORP=c:3               | ''                      | HTTPS_PROXY=http://${CORP}        | http://c:3
            NO_PROXY=other.invalid | HTTPS_PROXY=b:2         | NO_PROXY=127.0.0.1,.corp.invalid  | ''
            ''                     | ''                      | ''                                | ''
            """)
    void theEnvironmentComesFirstThenOurFileThenCodexsAndNeverAProjects(
            String variable, String ours, String codexs, String proxy) {
        if (!variable.isEmpty()) {
            bridge.environment.put(variable.split("=", 2)[0], variable.split("=", 2)[1]);
        }
        bridge.folder.write(".env", ours);
        bridge.folder.write(".codex/.env", codexs);
        bridge.folder.write("project/.env", "HTTPS_PROXY=project:4");
        assertThat(new Upstream(bridge.home().networkEnvironment()).proxyFor("https://api.corp.invalid", ""))
                .isEqualTo(proxy);
    }

    @Test
    void eachProfileHasItsOwnSocksLoginOrNoProxyAndTheProxyLooksTheNameUp() throws Exception {
        Provider provider = bridge.provider("custom");
        try (SocksProxy socks = new SocksProxy("pä@ss word")) {
            bridge.environment.put("ALL_PROXY", "socks5://usual:p%C3%A4%40ss%20word@127.0.0.1:" + socks.port());
            String url = "http://provider.invalid:" + provider.port();
            profile("a", url, "");
            profile("b", url, "proxy = 'socks5://own:p%C3%A4%40ss%20word@127.0.0.1:" + socks.port() + "'");
            profile("c", url, "proxy = 'socks5://own:wrong-password-1@127.0.0.1:" + socks.port() + "'");
            Api api = bridge.start("a", "b", "c");
            assertThat(api.post(requestWith("{model: 'a/m'}")).text()).isEqualTo("ok");
            assertThat(api.post(requestWith("{model: 'b/m'}")).text()).isEqualTo("ok");
            assertThat(api.post(requestWith("{model: 'c/m'}")).at("/error/message"))
                    .contains("through the proxy socks5://127.0.0.1:" + socks.port(), "authentication failed")
                    .doesNotContain("wrong-password");
            assertThat(socks.connections).containsExactly("usual@provider.invalid", "own@provider.invalid");
            assertThat(bridge.home().profiles().show(bridge.home().profiles().load("c")))
                    .contains("socks5://own:****@");
        }
        profile("d", "http://provider.invalid", "proxy = false");
        assertThat(new Upstream(bridge.environment)
                        .proxyFor(
                                "http://provider.invalid",
                                bridge.home().profiles().load("d").connection().proxy()))
                .isEmpty();
    }

    /** Else it would come with the next heartbeat. */
    @Test
    void aStreamThroughSocksIsFlushedWheneverItRunsDry() throws Exception {
        CompletableFuture<String> rest = new CompletableFuture<>();
        Provider provider = bridge.provider("custom").then(Move.holding(sse("{a: 1}"), rest));
        try (SocksProxy socks = new SocksProxy("p");
                Reply reply = new Upstream(Map.of())
                        .send(
                                new Upstream.Query(
                                        "http://provider.invalid:" + provider.port() + "/chat/completions",
                                        Map.of(),
                                        json("{messages: [{role: 'user', content: 'go'}]}"),
                                        Duration.ofMinutes(1),
                                        "socks5://u:p@127.0.0.1:" + socks.port()),
                                new Cancellation())) {
            assertThat(reply.read(payload -> false, () -> rest.complete(sse("[DONE]"))))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({"'', ''", "http, through the proxy http://127.0.0.1", "socks5, through the proxy socks5://127.0.0.1"})
    void aHandshakeOrATunnelThatStallsIsNoSlowAnswer(String proxy, String words) throws IOException {
        try (ServerSocket mute = new ServerSocket(0, 10, InetAddress.getLoopbackAddress())) {
            String place = "://127.0.0.1:" + mute.getLocalPort();
            profile(
                    "a",
                    "https" + place,
                    "timeout_seconds = 0.3\n" + (proxy.isEmpty() ? "" : "proxy = '" + proxy + place + "'"));
            assertThat(bridge.start("a").post(request()).at("/error/message"))
                    .contains("cannot reach", words)
                    .doesNotContain("timeout_seconds");
        }
    }

    @ParameterizedTest
    @CsvSource({"http, 0", "https, 0", "http, 407"})
    void aProxyThatHangsUpOrWantsAPasswordIsNamed(String scheme, int status) {
        Provider proxy = bridge.provider("custom")
                .always(view -> status > 0
                        ? Move.status(status, "")
                        : (Move.Raw) exchange -> {
                            throw new IOException("no answer");
                        });
        profile("a", scheme + "://provider.invalid", "proxy = '" + proxy.url() + "'");
        assertThat(bridge.start("a").post(request()).at("/error/message")).contains("the proxy " + proxy.url());
    }

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1:7, http://127.0.0.1:7/v1",
        "0.0.0.0, http://127.0.0.1:11434/v1",
        ":7, http://127.0.0.1:7/v1",
        "'[::]:7', http://127.0.0.1:7/v1",
        "gpu.invalid, http://gpu.invalid:11434/v1",
        "https://gpu.invalid/ollama/, https://gpu.invalid/ollama/v1",
        "http://0.0.0.0:7, http://127.0.0.1:7/v1",
        "'', http://127.0.0.1:11434/v1"
    })
    void ollamasOwnVariableMovesItUnlessTheUserHasGivenAnAddress(String host, String url) {
        bridge.environment.put("OLLAMA_HOST", host);
        assertThat(bridge.home().profiles().load("ollama").baseUrl()).isEqualTo(url);
        assertThat(bridge.home()
                        .profiles()
                        .load("ollama", object("{base_url: 'http://127.0.0.1:8/v1'}"))
                        .baseUrl())
                .isEqualTo("http://127.0.0.1:8/v1");
    }
}
