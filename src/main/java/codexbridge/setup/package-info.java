/**
 * The one way from what a user types or answers to providers: for a launch, a server and the other commands. Also
 * saves new profiles and the defaults, and reports those. Parses no command line.
 */
@NullMarked
package codexbridge.setup;

import org.jspecify.annotations.NullMarked;
