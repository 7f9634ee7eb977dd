/**
 * One run of Codex: the plan, the launcher, the choice of model and conversation, and the files that we write for
 * Codex. Knows no flag and no wire format.
 */
@NullMarked
package codexbridge.launch;

import org.jspecify.annotations.NullMarked;
