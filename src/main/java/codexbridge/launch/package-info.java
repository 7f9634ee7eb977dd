/**
 * Codex as a program: finding it, its temporary profile and catalog, its environment, its process and the clean-up. Knows
 * the adapter only as an address and a token.
 */
@NullMarked
package codexbridge.launch;

import org.jspecify.annotations.NullMarked;
