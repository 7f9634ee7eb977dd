/**
 * The neutral form of a turn: history and its repair, tools, reply events, envelopes and failures. Does no I/O, and
 * reads no request or reply.
 */
@NullMarked
package codexbridge.turn;

import org.jspecify.annotations.NullMarked;
