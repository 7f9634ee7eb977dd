/**
 * Keeps responses and their items in memory, to be continued, retrieved or referred to. Knows no provider, and does no
 * I/O.
 */
@NullMarked
package codexbridge.responses.store;

import org.jspecify.annotations.NullMarked;
