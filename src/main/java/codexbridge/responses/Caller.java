package codexbridge.responses;

import java.util.Locale;
import java.util.Map;

/**
 * Who sent a request, and how.
 *
 * @param owner the key that the caller showed, or "" on a listener without keys
 * @param headers by lower-case name, and without any header that carried that key
 */
public record Caller(String owner, Map<String, String> headers, boolean onWebSocket) {
    public String header(String name) {
        return headers.getOrDefault(name, "");
    }

    public boolean isCodex() {
        return header("originator").toLowerCase(Locale.ROOT).startsWith("codex");
    }

    @Override
    public String toString() {
        return header("originator");
    }
}
