/**
 * Reads a request of the Responses API, Codex's dialects included, into the neutral form, and edits its history. Knows
 * no provider, and does no I/O.
 */
@NullMarked
package codexbridge.responses.read;

import org.jspecify.annotations.NullMarked;
