/**
 * Pure functions from what a model wrote to what it meant. Mends only what has exactly one meaning, and knows no
 * provider, no socket and no event.
 */
@NullMarked
package codexbridge.mend;

import org.jspecify.annotations.NullMarked;
