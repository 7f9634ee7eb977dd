/**
 * Codex as a program: finding it, its arguments and environment, its config and saved sessions, which are only read,
 * and its process. Starts no adapter, and reads no request.
 */
@NullMarked
package codexbridge.codex;

import org.jspecify.annotations.NullMarked;
