package codexbridge.provider;

import java.util.Map;

/**
 * All of a profile that may be secret.
 *
 * @param source {@link KeySource#NONE} if no key is sent
 * @param keyVariable the variable that the key comes from, or ""
 * @param keyOrigin where the key was found, in words
 * @param keyUrl the page on which a key is made, or ""
 */
public record Credentials(
        KeySource source,
        String keyVariable,
        String keyOrigin,
        String keyUrl,
        Map<String, String> headers,
        Map<String, String> query,
        Secrets secrets) {
    public boolean hasKey() {
        return !source.equals(KeySource.NONE);
    }

    @Override
    public String toString() {
        return Secrets.MASK;
    }
}
