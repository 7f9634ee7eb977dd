package codexbridge.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** Looks for one word in bytes, skipping ahead as Horspool does. The JDK's own search looks at every byte until it is fully compiled. */
final class ByteSearch {
    private final byte[] word;
    private final int[] skips = new int[256];

    ByteSearch(String ascii) {
        this.word = ascii.getBytes(UTF_8);
        Arrays.fill(skips, word.length);
        for (int i = 0; i < word.length - 1; i++) {
            skips[word[i]] = word.length - 1 - i;
        }
    }

    boolean isIn(byte[] bytes, int start, int end) {
        int last = word.length - 1;
        for (int at = start + last; at < end; at += skips[bytes[at] & 0xFF]) {
            if (bytes[at] == word[last] && Arrays.equals(bytes, at - last, at, word, 0, last)) {
                return true;
            }
        }
        return false;
    }
}
