/**
 * Reads a provider's error: its shape, its words, and what the table of refusals makes of them. Sends nothing, and
 * changes no request.
 */
@NullMarked
package codexbridge.refusal;

import org.jspecify.annotations.NullMarked;
