package codexbridge.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import codexbridge.responses.read.Caller;
import codexbridge.turn.Failure;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.HeaderValues;
import io.undertow.util.Headers;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Decides who may call. */
record Access(List<String> keys) {
    private static final String TOKEN_HEADER = "x-codex-bridge-token";
    private static final Pattern LOOPBACK_HOST =
            Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d+)?");

    /** A web page can reach loopback, directly or by pointing its own name there, and must not spend the user's keys. */
    void requireNoBrowser(HttpServerExchange exchange) {
        if (exchange.getRequestHeaders().contains(Headers.ORIGIN)) {
            throw Failure.refused(
                    403,
                    "origin_not_allowed",
                    "requests from web pages are refused. Call from a program, without an Origin header.");
        }
        String host = exchange.getRequestHeaders().getFirst(Headers.HOST);
        if (keys.isEmpty() && host != null && !LOOPBACK_HOST.matcher(host).matches()) {
            throw Failure.refused(
                    403,
                    "host_not_allowed",
                    "a server without keys answers only as localhost or 127.0.0.1. Set keys under [server] to use another name.");
        }
    }

    Caller admit(HttpServerExchange exchange, boolean onWebSocket) {
        Map<String, String> headers = new HashMap<>();
        for (HeaderValues header : exchange.getRequestHeaders()) {
            // Only such values can be sent on to a provider.
            if (header.getFirst().chars().allMatch(c -> c >= ' ' && c <= '~')) {
                headers.put(header.getHeaderName().toString().toLowerCase(Locale.ROOT), header.getFirst());
            }
        }
        String owner = keyIn(requireNonNullElse(headers.remove(TOKEN_HEADER), ""));
        String authorization = headers.getOrDefault("authorization", "");
        String bearer = authorization.regionMatches(true, 0, "Bearer ", 0, 7)
                ? keyIn(authorization.substring(7).strip())
                : "";
        if (!bearer.isEmpty()) {
            // Our own key is never forwarded.
            headers.remove("authorization");
            owner = owner.isEmpty() ? bearer : owner;
        }
        if (owner.isEmpty() && !keys.isEmpty()) {
            throw Failure.refused(
                    401,
                    "invalid_api_key",
                    "this server needs one of its keys, as a bearer token or in the " + TOKEN_HEADER + " header.");
        }
        return new Caller(owner, headers, onWebSocket);
    }

    /** The key that was shown, or "". How long this takes does not depend on how much of a key is right. */
    private String keyIn(String shown) {
        String found = "";
        for (String key : keys) {
            if (MessageDigest.isEqual(shown.getBytes(UTF_8), key.getBytes(UTF_8))) {
                found = key;
            }
        }
        return found;
    }
}
