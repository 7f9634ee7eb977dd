/**
 * One way of asking one model: its adjustments, the remedies that change them, what has been learned, and its request
 * in the provider's format. Sends nothing.
 */
@NullMarked
package codexbridge.gateway.attempt;

import org.jspecify.annotations.NullMarked;
