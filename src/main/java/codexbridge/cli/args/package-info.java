/**
 * Reads and completes command lines, by a description of the commands that the build has made. Knows no command's
 * class.
 */
@NullMarked
package codexbridge.cli.args;

import org.jspecify.annotations.NullMarked;
