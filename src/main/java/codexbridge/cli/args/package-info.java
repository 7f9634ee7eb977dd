/**
 * Spells out the short forms of a command line, and completes one, by a description of the commands that the build has
 * made. Uses no command's class, though it knows the names of commands and flags.
 */
@NullMarked
package codexbridge.cli.args;

import org.jspecify.annotations.NullMarked;
