/**
 * Provider formats, one in each sub-package, and what they share. A wire makes a turn into a request without its key,
 * and parses a reply into events; it does no I/O.
 */
@NullMarked
package codexbridge.wire;

import org.jspecify.annotations.NullMarked;
