package codexbridge.responses;

import java.util.Locale;
import java.util.Map;

/**
 * Who sent a request, and how.
 *
 * @param owner the key that the caller showed, or "" on a listener without keys
 * @param headers by lower-case name, and without any header that carried that key
 * @param isCodex whether the caller is Codex, under any name
 */
public record Caller(String owner, Map<String, String> headers, boolean onWebSocket, boolean isCodex) {
    /** An editor's Codex goes by the editor's name, but still sends Codex's metadata. */
    public Caller(String owner, Map<String, String> headers, boolean onWebSocket) {
        this(
                owner,
                headers,
                onWebSocket,
                headers.getOrDefault("originator", "").toLowerCase(Locale.ROOT).startsWith("codex")
                        || headers.containsKey("x-codex-turn-metadata"));
    }

    public String header(String name) {
        return headers.getOrDefault(name, "");
    }

    public Caller asCodex() {
        return new Caller(owner, headers, onWebSocket, true);
    }

    @Override
    public String toString() {
        return header("originator");
    }
}
