/**
 * Finds and checks the user's profiles, settings and variables, resolves them into the values of {@code provider}, and
 * runs the key command. Knows no wire format and no socket.
 */
@NullMarked
package codexbridge.config;

import org.jspecify.annotations.NullMarked;
