package codexbridge.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.turn.Failure;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Credentials;
import okhttp3.HttpUrl;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.Route;
import org.jspecify.annotations.Nullable;

/** A proxy. {@code user} and {@code password} may be "". */
record ProxyAddress(boolean isSocks, String host, int port, String user, String password) {
    private static final Pattern SCHEME = Pattern.compile("(?i)^(?:(socks5?h?)://|http://|(?!.*://))");

    /** Throws a {@link Failure} that names the {@code setting}, and not its value, which may hold a password. */
    static ProxyAddress of(String value, String setting) {
        Matcher scheme = SCHEME.matcher(value);
        HttpUrl url = scheme.find() ? HttpUrl.parse("http://" + value.substring(scheme.end())) : null;
        if (url == null) {
            throw Failure.badRequest(
                    setting
                            + " is not a proxy that can be used. Write it like http://host:port or socks5://user:password@host:port.");
        }
        boolean isSocks = scheme.group(1) != null;
        return new ProxyAddress(
                isSocks,
                url.host(),
                isSocks && !value.matches(".*:\\d+/?") ? 1080 : url.port(),
                url.username(),
                url.password());
    }

    Proxy toProxy() {
        return new Proxy(isSocks ? Proxy.Type.SOCKS : Proxy.Type.HTTP, InetSocketAddress.createUnresolved(host, port));
    }

    /** Answers an HTTP proxy's challenge, once. */
    @Nullable
    Request authenticate(@Nullable Route route, Response challenge) {
        return user.isEmpty() || challenge.request().header("Proxy-Authorization") != null
                ? null
                : challenge
                        .request()
                        .newBuilder()
                        .header("Proxy-Authorization", Credentials.basic(user, password, UTF_8))
                        .build();
    }

    @Override
    public String toString() {
        return (isSocks ? "socks5" : "http") + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
