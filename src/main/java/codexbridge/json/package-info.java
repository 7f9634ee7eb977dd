/** JSON trees in and out, under the limits of size and memory that every edge shares. Knows no format built on JSON. */
@NullMarked
package codexbridge.json;

import org.jspecify.annotations.NullMarked;
