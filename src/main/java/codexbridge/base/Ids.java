package codexbridge.base;

import com.google.common.hash.Hashing;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;

/** Makes identifiers. None of them is a secret. */
public final class Ids {
    private static final String MARK = "_cb0";
    private static final String ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

    private Ids() {}

    /** A new id such as {@code msg_cb0…}. Codex stores these, and the relay knows them by their mark. */
    public static String fresh(String prefix) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return prefix
                + MARK
                + HexFormat.of().toHexDigits(random.nextLong())
                + HexFormat.of().toHexDigits(random.nextLong());
    }

    public static boolean isOurs(String id) {
        return id.contains(MARK);
    }

    /** Nine letters and digits that depend on {@code text} alone (FNV-1a). */
    public static String digest(String text) {
        long hash = 0xcbf29ce484222325L;
        for (int i = 0; i < text.length(); i++) {
            hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
        }
        StringBuilder digest = new StringBuilder();
        while (digest.length() < 9) {
            digest.append(ALPHABET.charAt((int) Long.remainderUnsigned(hash, ALPHABET.length())));
            hash = Long.divideUnsigned(hash, ALPHABET.length());
        }
        return digest.toString();
    }

    /** A name for content that nobody can make other content share. */
    public static String sha256(byte[] content) {
        return Hashing.sha256().hashBytes(content).toString();
    }
}
