/**
 * Codex as a program: finding it, its arguments, its config and saved sessions, which are only read, and its process.
 * Knows nothing of the adapter.
 */
@NullMarked
package codexbridge.codex;

import org.jspecify.annotations.NullMarked;
