/**
 * Puts a running adapter together from the user's settings, for every command that needs one. Knows no flag and
 * nothing of Codex's process.
 */
@NullMarked
package codexbridge.adapter;

import org.jspecify.annotations.NullMarked;
