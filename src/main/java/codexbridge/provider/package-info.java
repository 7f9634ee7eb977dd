/**
 * Providers, their models, quirks, refusals and routing, as typed values. Does no I/O: a key and the shared refusals
 * are behind suppliers that it is handed, and it never asks for the key.
 */
@NullMarked
package codexbridge.provider;

import org.jspecify.annotations.NullMarked;
