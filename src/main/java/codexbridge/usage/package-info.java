/**
 * The counts of tokens, cost and mends, and their file by day and model. It knows counts and names, and never a
 * prompt.
 */
@NullMarked
package codexbridge.usage;

import org.jspecify.annotations.NullMarked;
