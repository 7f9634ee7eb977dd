package codexbridge.adapter;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Makes the key of a private adapter. */
public final class AdapterToken {
    private AdapterToken() {}

    public static String generate() {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }
}
