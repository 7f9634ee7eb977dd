package codexbridge.adapter;

import codexbridge.base.Windows;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.SecureRandom;
import java.util.HexFormat;

/** Makes the key of a private adapter. */
public final class AdapterToken {
    private AdapterToken() {}

    public static String generate() {
        byte[] random = new byte[24];
        if (!fillFromSystem(random)) {
            new SecureRandom().nextBytes(random);
        }
        return HexFormat.of().formatHex(random);
    }

    /** {@link SecureRandom} reads the same device, but first sets up Java's security providers, which delays a launch. */
    private static boolean fillFromSystem(byte[] random) {
        // On Windows that path is an ordinary file, which anyone could make.
        if (Windows.IS_HERE) {
            return false;
        }
        try (InputStream device = new FileInputStream("/dev/urandom")) {
            return device.readNBytes(random, 0, random.length) == random.length;
        } catch (IOException absent) {
            return false;
        }
    }
}
