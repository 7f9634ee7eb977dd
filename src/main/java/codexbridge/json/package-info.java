/** JSON trees in and out, and paths in them, under the limits of size and memory that every edge shares. */
@NullMarked
package codexbridge.json;

import org.jspecify.annotations.NullMarked;
