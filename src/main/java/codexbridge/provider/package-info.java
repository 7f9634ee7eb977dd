/**
 * Providers, their models, their quirks and the routing between them, as typed values. Does no I/O, and knows
 * neither the files that they come from nor any wire format.
 */
@NullMarked
package codexbridge.provider;

import org.jspecify.annotations.NullMarked;
