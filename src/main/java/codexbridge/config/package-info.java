/**
 * Finds and checks the user's profiles, settings and variables, and resolves them into the values of {@code provider}.
 * Knows no wire format, no socket and nothing of Codex.
 */
@NullMarked
package codexbridge.config;

import org.jspecify.annotations.NullMarked;
