/** Copies a conversation into one of plain Codex's, through its app server. It knows no provider, and asks no model. */
@NullMarked
package codexbridge.handoff;

import org.jspecify.annotations.NullMarked;
