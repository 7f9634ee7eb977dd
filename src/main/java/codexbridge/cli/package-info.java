/** Flags in, one call, text out. Builds the object graph by hand; nothing depends on it. */
@NullMarked
package codexbridge.cli;

import org.jspecify.annotations.NullMarked;
