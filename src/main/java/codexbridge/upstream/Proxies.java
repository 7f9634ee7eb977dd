package codexbridge.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import codexbridge.turn.Failure;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import okhttp3.Credentials;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.Route;
import org.jspecify.annotations.Nullable;

/** Chooses a proxy from the usual environment variables. Loopback is never proxied. */
final class Proxies extends ProxySelector {
    private static final Pattern LOOPBACK = Pattern.compile("(.+\\.)?localhost|127(\\.\\d+){3}|::1|0\\.0\\.0\\.0");
    private static final Pattern IPV4 = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}");

    private final Map<String, String> environment;

    Proxies(Map<String, String> environment) {
        this.environment = environment;
    }

    @Override
    public List<Proxy> select(URI target) {
        URI proxy = proxyFor(target);
        if (proxy == null) {
            return List.of(Proxy.NO_PROXY);
        }
        boolean socks = proxy.getScheme().startsWith("socks");
        int port = proxy.getPort() >= 0 ? proxy.getPort() : socks ? 1080 : 80;
        return List.of(new Proxy(
                socks ? Proxy.Type.SOCKS : Proxy.Type.HTTP, InetSocketAddress.createUnresolved(proxy.getHost(), port)));
    }

    @Override
    public void connectFailed(URI target, SocketAddress proxy, IOException cause) {
        // The request's own failure reports this.
    }

    static boolean isLoopback(String host) {
        return LOOPBACK.matcher(host).matches();
    }

    String describe(URI target) {
        URI proxy = proxyFor(target);
        return proxy == null
                ? ""
                : proxy.getScheme() + "://" + proxy.getHost() + (proxy.getPort() < 0 ? "" : ":" + proxy.getPort());
    }

    /** Answers a proxy's challenge, once, with the user name and password in its URL. */
    @Nullable
    Request authenticate(@Nullable Route route, Response challenge) {
        URI proxy = route == null ? null : proxyFor(route.address().url().uri());
        if (proxy == null || proxy.getUserInfo() == null || challenge.request().header("Proxy-Authorization") != null) {
            return null;
        }
        String[] login = proxy.getUserInfo().split(":", 2);
        return challenge
                .request()
                .newBuilder()
                .header("Proxy-Authorization", Credentials.basic(login[0], login.length == 2 ? login[1] : "", UTF_8))
                .build();
    }

    private @Nullable URI proxyFor(URI target) {
        String specific = target.getScheme() + "_proxy";
        String name = variable(specific).isEmpty() ? "all_proxy" : specific;
        String value = variable(name);
        String host = requireNonNullElse(target.getHost(), "")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[\\[\\]]", "");
        if (value.isEmpty()
                || isLoopback(host)
                || isExempt(
                        host,
                        target.getPort() >= 0
                                ? target.getPort()
                                : target.getScheme().equals("https") ? 443 : 80)) {
            return null;
        }
        try {
            URI proxy = new URI(value.contains("://") ? value : "http://" + value);
            if (proxy.getHost() != null
                    && proxy.getPort() <= 65_535
                    && proxy.getScheme().matches("http|socks5?h?")) {
                return proxy;
            }
        } catch (URISyntaxException ignored) {
            // Reported below, without the value, which may hold a password.
        }
        throw Failure.badRequest(name.toUpperCase(Locale.ROOT)
                + " is not a proxy that can be used. Write it like http://host:port or socks5://host:port.");
    }

    private boolean isExempt(String host, int port) {
        for (String entry : variable("no_proxy").toLowerCase(Locale.ROOT).split("[,\\s]+", -1)) {
            String domain = entry.replaceFirst("^\\*?\\.", "")
                    .replaceFirst(":" + port + "$", "")
                    .replaceAll("[\\[\\]]", "");
            if (entry.equals("*")
                    || host.equals(domain)
                    || (!domain.isEmpty() && host.endsWith("." + domain))
                    || isInNetwork(host, entry)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isInNetwork(String host, String cidr) {
        String[] network = cidr.split("/", 2);
        if (network.length != 2
                || !IPV4.matcher(host).matches()
                || !IPV4.matcher(network[0]).matches()
                || !network[1].matches("\\d\\d?")) {
            return false;
        }
        return (bitsOf(host) ^ bitsOf(network[0])) >> Math.max(0, 32 - Integer.parseInt(network[1])) == 0;
    }

    private static long bitsOf(String address) {
        return Arrays.stream(address.split("\\."))
                .mapToLong(Long::parseLong)
                .reduce(0, (bits, octet) -> bits << 8 | octet);
    }

    private String variable(String name) {
        String upper =
                environment.getOrDefault(name.toUpperCase(Locale.ROOT), "").strip();
        return upper.isEmpty() ? environment.getOrDefault(name, "").strip() : upper;
    }
}
