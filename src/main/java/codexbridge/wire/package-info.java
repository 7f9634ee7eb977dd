/**
 * Provider formats, one in each sub-package, and what they share. A wire lowers a turn to a request without its key,
 * and lifts a reply to events; it does no I/O.
 */
@NullMarked
package codexbridge.wire;

import org.jspecify.annotations.NullMarked;
