/**
 * Reads a request of the Responses API, Codex's dialects included, into the neutral form. Knows no provider and no
 * socket.
 */
@NullMarked
package codexbridge.responses.read;

import org.jspecify.annotations.NullMarked;
