/**
 * The neutral form of a turn: history and its repair, tools, reply events and failures. Does no I/O and knows neither
 * the Responses API nor any provider.
 */
@NullMarked
package codexbridge.turn;

import org.jspecify.annotations.NullMarked;
