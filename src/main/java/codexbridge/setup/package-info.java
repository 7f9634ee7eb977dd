/**
 * The one way from what a user types or answers to providers: for a launch, a server and the other commands. Also
 * saves and reports the defaults. Parses no command line.
 */
@NullMarked
package codexbridge.setup;

import org.jspecify.annotations.NullMarked;
