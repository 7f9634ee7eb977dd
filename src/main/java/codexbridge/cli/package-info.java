/**
 * The commands: each reads its flags, has {@code setup} or another package do the work, and prints the result. Only
 * {@code build} depends on them.
 */
@NullMarked
package codexbridge.cli;

import org.jspecify.annotations.NullMarked;
