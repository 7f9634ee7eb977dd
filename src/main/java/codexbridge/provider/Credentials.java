package codexbridge.provider;

import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * All of a profile that may be secret.
 *
 * @param key "" if there is none
 * @param keyVariable the variable that the key comes from, or ""
 * @param keyOrigin where the key was found, in words
 * @param secrets the values that must never be shown
 */
public record Credentials(
        String key,
        String keyVariable,
        String keyOrigin,
        Map<String, String> headers,
        Map<String, String> query,
        Set<String> secrets) {
    /** Shorter values are placeholders, and masking them would garble every message. */
    private static final int SHORTEST_SECRET = 4;

    /** A shorter one, such as "ollama", may be part of any text by chance. */
    private static final int SHORTEST_DISTINCTIVE = 12;

    private static final Pattern SECRET_NAME =
            Pattern.compile("(?i).*(key|token|secret|auth|passw|cookie|sig|credential).*");

    public static final String MASK = "****";

    /** Whether a header or query parameter of this name usually carries a secret. */
    public static boolean isSecretName(String name) {
        return SECRET_NAME.matcher(name).matches();
    }

    public static String mask(String text, Collection<String> secrets) {
        String masked = text;
        for (String secret : secrets) {
            if (secret.length() >= SHORTEST_SECRET) {
                masked = masked.replace(secret, MASK);
            }
        }
        return masked;
    }

    public String mask(String text) {
        return mask(text, secrets);
    }

    /** Whether {@code value}, say of an environment variable, gives one of the secrets away. */
    public boolean isRevealedBy(String value) {
        return secrets.stream()
                .anyMatch(secret -> secret.length() >= SHORTEST_DISTINCTIVE
                        ? value.contains(secret)
                        : secret.length() >= 2 * SHORTEST_SECRET && value.equals(secret));
    }

    @Override
    public String toString() {
        return MASK;
    }
}
