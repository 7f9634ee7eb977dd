package codexbridge.provider;

import java.util.Map;

/**
 * All of a profile that may be secret.
 *
 * @param key "" if there is none
 * @param keyVariable the variable that the key comes from, or ""
 * @param keyOrigin where the key was found, in words
 */
public record Credentials(
        String key,
        String keyVariable,
        String keyOrigin,
        Map<String, String> headers,
        Map<String, String> query,
        Secrets secrets) {
    @Override
    public String toString() {
        return Secrets.MASK;
    }
}
