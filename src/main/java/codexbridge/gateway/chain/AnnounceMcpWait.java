package codexbridge.gateway.chain;

import codexbridge.base.Printable;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.json.Json;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Outcome;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Tells the user which MCP servers a launch's first turn has waited for in vain. {@code codex exec} says nothing of them. */
public final class AnnounceMcpWait implements Responder {
    /** Codex's setting for how long it holds a first request. Tools that come later cost the whole prompt cache. */
    public static final String SETTING = "mcp_optional_startup_grace_ms";

    public static final long MILLIS = 5_000;

    /** Codex may begin the wait a little before the turn. */
    private static final long CERTAINLY_HELD_MILLIS = MILLIS * 4 / 5;

    private final Supplier<List<String>> servers;
    private final Responder next;
    private final AtomicBoolean first = new AtomicBoolean(true);

    /** {@code servers} gives the names of those that are enabled. */
    public AnnounceMcpWait(Supplier<List<String>> servers, Responder next) {
        this.servers = servers;
        this.next = next;
    }

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        turn.stream().notices().announceWithAnyReply(attempt.request(), noticesFor(attempt.request()));
        return next.respond(attempt, turn);
    }

    private List<String> noticesFor(Request request) {
        long now = System.currentTimeMillis();
        if (!request.isUsersThread()
                || request.isCompaction()
                || !first.getAndSet(false)
                || now - request.codexMetadata().path("turn_started_at_unix_ms").asLong(now) < CERTAINLY_HELD_MILLIS) {
            return List.of();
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
                ? List.of()
                : List.of("Codex waited for its MCP servers, and has no tools from " + String.join(", ", missing)
                        + ". If they come later, the conversation is paid for again. In Codex's config.toml, raise "
                        + SETTING
                        + " for a slow server, or give one that hangs enabled = false.");
    }
}
