package codexbridge.upstream;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** Chooses a proxy: a profile's own, or else by the usual variables, which never apply to loopback. */
final class Proxies {
    private static final Pattern LOOPBACK = Pattern.compile("(.+\\.)?localhost|127(\\.\\d+){3}|::1|0\\.0\\.0\\.0");
    private static final Pattern IPV4 = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}");

    private final Map<String, String> environment;

    Proxies(Map<String, String> environment) {
        this.environment = environment;
    }

    static boolean isLoopback(String host) {
        return LOOPBACK.matcher(host).matches();
    }

    /** {@code own} is as in a {@link Upstream.Query}. Null for none. */
    @Nullable
    ProxyAddress of(HttpUrl target, String own) {
        if (!own.isEmpty()) {
            return own.equals(Upstream.DIRECT) ? null : ProxyAddress.of(own, "the proxy of its profile");
        }
        String specific = target.scheme() + "_proxy";
        String name = variable(specific).isEmpty() ? "all_proxy" : specific;
        return variable(name).isEmpty() || isLoopback(target.host()) || isExempt(target.host(), target.port())
                ? null
                : ProxyAddress.of(variable(name), name.toUpperCase(Locale.ROOT));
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
