package codexbridge.gateway;

import codexbridge.base.Printable;
import codexbridge.json.Json;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.UserNotices;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Tells the user which MCP servers a launch's first turn has waited for in vain. {@code codex exec} says nothing of them. */
public final class McpWait {
    /** Codex's setting for how long it holds a first request. Tools that come later cost the whole prompt cache. */
    public static final String SETTING = "mcp_optional_startup_grace_ms";

    public static final long MILLIS = 5_000;

    /** Codex may begin the wait a little before the turn. */
    private static final long CERTAINLY_HELD_MILLIS = MILLIS * 4 / 5;

    private final Supplier<List<String>> servers;
    private final AtomicBoolean first = new AtomicBoolean(true);

    /** {@code servers} gives the names of those that are enabled. */
    public McpWait(Supplier<List<String>> servers) {
        this.servers = servers;
    }

    Optional<String> noticeFor(Request request) {
        long now = System.currentTimeMillis();
        if (!request.isUsersThread()
                || request.isCompaction()
                || !first.getAndSet(false)
                || now - request.codexMetadata().path("turn_started_at_unix_ms").asLong(now) < CERTAINLY_HELD_MILLIS) {
            return Optional.empty();
        }
        List<String> offered = request.body()
                .path("tools")
                .valueStream()
                .map(tool -> Json.string(tool, "name") + "__")
                .toList();
        List<String> missing = servers.get().stream()
                .filter(server -> offered.stream()
                        .noneMatch(name -> name.startsWith("mcp__" + server.replaceAll("\\W", "_") + "__")))
                .map(Printable::of)
                .toList();
        return missing.isEmpty()
                ? Optional.empty()
                : Optional.of(UserNotices.of(
                        "Codex waited for its MCP servers, and has no tools from " + String.join(", ", missing)
                                + ". If they come later, the conversation is paid for again. In Codex's config.toml, raise "
                                + SETTING
                                + " for a slow server, or give one that hangs enabled = false."));
    }
}
