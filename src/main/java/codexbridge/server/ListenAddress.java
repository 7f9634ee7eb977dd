package codexbridge.server;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import codexbridge.config.Settings;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where an adapter listens. */
public record ListenAddress(String host, int port) {
    public static final ListenAddress PRIVATE = new ListenAddress("127.0.0.1", 0);

    private static final Pattern FORM = Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([\\w.-]+)):(\\d{1,5})");

    public static ListenAddress parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65_535) {
            throw new UserError(
                    "cannot listen on \"" + text + "\". Write HOST:PORT, such as " + Settings.DEFAULT_LISTEN + ".");
        }
        return new ListenAddress(requireNonNullElse(parts.group(1), parts.group(2)), Integer.parseInt(parts.group(3)));
    }

    /** Throws a {@link UserError} if the port cannot be had. */
    public Listener bind() {
        return new Listener(host, port);
    }

    public boolean isLoopback() {
        return resolve().isLoopbackAddress();
    }

    /** The base URL for a client on this machine. */
    public String baseUrl() {
        return Server.baseUrl(resolve().isAnyLocalAddress() ? "127.0.0.1" : host, port);
    }

    private InetAddress resolve() {
        try {
            return InetAddress.getAllByName(host)[0];
        } catch (UnknownHostException e) {
            throw new UserError(
                    2, "cannot listen on " + host + ": there is no such host. Use an address of this machine.", e);
        }
    }
}
