/**
 * Small tools that any package may use: the error that a user can put right, threads, processes, ids, lists, globs,
 * spelling, bounded caches and byte-order marks. Uses no other package.
 */
@NullMarked
package codexbridge.base;

import org.jspecify.annotations.NullMarked;
