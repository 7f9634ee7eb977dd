/**
 * Profiles, settings, variables and secrets: how they are found, read, checked and stored. Knows no wire format, no
 * socket and nothing of Codex.
 */
@NullMarked
package codexbridge.config;

import org.jspecify.annotations.NullMarked;
