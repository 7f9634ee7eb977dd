package codexbridge.responses.read;

import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Who sent a request, and how.
 *
 * @param owner the key that the caller showed, or "" on a listener without keys
 * @param headers by lower-case name, and without any header that carried that key
 * @param socket tells one WebSocket from another; 0 over HTTP
 */
public record Caller(String owner, Map<String, String> headers, long socket) {
    private static final AtomicLong SOCKETS = new AtomicLong();

    public Caller(String owner, Map<String, String> headers, boolean onWebSocket) {
        this(owner, headers, onWebSocket ? SOCKETS.incrementAndGet() : 0);
    }

    public boolean onWebSocket() {
        return socket != 0;
    }

    public String header(String name) {
        return headers.getOrDefault(name, "");
    }

    /** An editor's Codex goes by the editor's name, but still sends Codex's metadata. */
    public boolean isCodex() {
        return header("originator").toLowerCase(Locale.ROOT).startsWith("codex")
                || headers.containsKey("x-codex-turn-metadata");
    }

    @Override
    public String toString() {
        return header("originator");
    }
}
