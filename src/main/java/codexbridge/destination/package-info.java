/**
 * Where a conversation may go: what is remembered of it, and the gatekeepers that hold an adapter to that and to the
 * ties of folders. Knows no wire format.
 */
@NullMarked
package codexbridge.destination;

import org.jspecify.annotations.NullMarked;
