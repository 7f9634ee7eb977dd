/**
 * Keeps responses and their items in memory, to be continued, retrieved or referred to. Knows no provider and no
 * socket.
 */
@NullMarked
package codexbridge.responses.store;

import org.jspecify.annotations.NullMarked;
