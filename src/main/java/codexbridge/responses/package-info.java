/**
 * The Responses API: reads a request, writes events, and remembers responses. All that is peculiar to Codex's wire lives
 * here. Knows no provider and no socket.
 */
@NullMarked
package codexbridge.responses;

import org.jspecify.annotations.NullMarked;
