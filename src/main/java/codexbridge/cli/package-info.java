/** The commands: flags in, one call, text out. Only {@code build} depends on them. */
@NullMarked
package codexbridge.cli;

import org.jspecify.annotations.NullMarked;
