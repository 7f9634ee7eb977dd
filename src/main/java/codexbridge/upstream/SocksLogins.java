package codexbridge.upstream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.Authenticator;
import java.net.PasswordAuthentication;
import org.jspecify.annotations.Nullable;

/** Gives the JDK the password of the SOCKS proxy that this thread is connecting to. It asks only the process's one authenticator. */
final class SocksLogins extends Authenticator {
    static final ThreadLocal<ProxyAddress> CONNECTING = new ThreadLocal<>();

    static {
        Authenticator.setDefault(new SocksLogins());
    }

    @Override
    protected @Nullable PasswordAuthentication getPasswordAuthentication() {
        ProxyAddress proxy = CONNECTING.get();
        return proxy == null
                ? null
                : new PasswordAuthentication(
                        asBytes(proxy.user()), asBytes(proxy.password()).toCharArray());
    }

    /** The JDK sends each character as one byte. */
    private static String asBytes(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }
}
