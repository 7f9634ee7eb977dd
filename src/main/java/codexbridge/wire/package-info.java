/**
 * Provider formats, one in each sub-package, and what they share. A wire lowers a turn to a request and lifts a reply to
 * events; it knows nothing of Codex or of sockets.
 */
@NullMarked
package codexbridge.wire;

import org.jspecify.annotations.NullMarked;
